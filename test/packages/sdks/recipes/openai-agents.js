import { AsyncLocalStorage } from "node:async_hooks";
import { setTracingContextStorage } from "@openai/agents-core";

setTracingContextStorage(new AsyncLocalStorage());
