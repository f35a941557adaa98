import { keepctxPlugin } from "keepctx/plugin";

export default { vite: { plugins: [keepctxPlugin.vite()] } };
