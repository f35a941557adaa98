import { createClient } from "@supabase/supabase-js";
import axios from "axios";

const { auth } = createClient(location.origin, "public");

async function request(options) {
  const { data } = await auth.getSession();
  const headers = data.session ? { authorization: `Bearer ${data.session.access_token}` } : {};
  return (await axios({ url: "/tasks", headers, ...options })).data;
}

export const listTasks = () => request({ method: "get" });
export const addTask = (data) => request({ method: "post", data });
