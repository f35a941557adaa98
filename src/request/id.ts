import { fail } from "../core/errors.js";

/** An id goes into headers and log lines as it is, so it holds nothing that needs escaping. */
export const isPlainId = (id: unknown): id is string =>
  typeof id === "string" && /^[\w.:+/=-]{1,128}$/.test(id);

export function checkId(id: unknown): string {
  if (isPlainId(id)) return id;
  const given = typeof id === "string" ? JSON.stringify(id.slice(0, 140)) : typeof id;
  return fail(
    "KEEPCTX_BAD_ID",
    `generateId must return a string of 1 to 128 letters, digits or _ . : + / = -, not ${given}.`,
  );
}

/** Kept, since Node's global is a getter. Its first read loads Web Crypto, so that waits for an id. */
let source: typeof crypto | undefined;

/** An insecure page has no `randomUUID`. */
export const randomId = (): string => (source ??= crypto).randomUUID?.() ?? buildUuid();

function buildUuid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = 0x40 | (bytes[6]! & 0x0f); // The version.
  bytes[8] = 0x80 | (bytes[8]! & 0x3f); // The variant.
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
