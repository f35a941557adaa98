import { keepctxBabel } from "keepctx/babel";
import { options } from "./options.js";

export default (babel) => keepctxBabel(babel, options);
