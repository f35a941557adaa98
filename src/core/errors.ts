/** Codes are stable, and each has a section in docs/errors.md. */
export const fail = (code: string, message: string): never => {
  throw Object.assign(Error(message), { code });
};
