import { probe } from "../probe";

export const load = async () => ({ seen: await probe() });
