/**
 * A stack trace from where the polyfill's code starts. Its entry imports this file ahead of the
 * patches, and bundlers keep that order.
 */
export const start = new Error().stack;
