import { AsyncLocalStorage } from "node:async_hooks";
import { setTracingContextStorage, setTracingDisabled } from "@openai/agents-core";

setTracingContextStorage(new AsyncLocalStorage());
setTracingDisabled(false); // It is off in a browser.
