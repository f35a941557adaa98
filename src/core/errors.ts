/** Codes are stable, and the troubleshooting page lists each. */
export const fail = (code: string, message: string): never => {
  throw Object.assign(Error(message), { code });
};
