import { getContext } from "unctx";

export default defineNitroPlugin(() => {
  for (const key of ["nuxt-app", "nitro-app"]) getContext(key, { weak: true });
});
