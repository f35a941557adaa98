import { sveltekit } from "@sveltejs/kit/vite";
import { keepctxPlugin } from "keepctx/plugin";

export default { plugins: [sveltekit(), keepctxPlugin.vite()] };
