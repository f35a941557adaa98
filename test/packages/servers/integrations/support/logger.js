// The logger that the recipes take from an app. It emits each line that it writes.
import { EventEmitter } from "node:events";
import pino from "pino";

export const output = new EventEmitter();
export const logger = pino({}, { write: (line) => output.emit("line", JSON.parse(line)) });
