import { keepctxPlugin } from "keepctx/plugin";
import { options } from "./options.js";

export const vite = () => keepctxPlugin.vite(options);
export const webpack = () => keepctxPlugin.webpack(options);
