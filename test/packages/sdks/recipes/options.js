// Sentry's options, with a transport that keeps what it is given.
export const sent = [];

export const options = {
  dsn: "http://key@127.0.0.1/1",
  tracesSampleRate: 1,
  traceLifecycle: "static",
  sendClientReports: false,
  transport: () => ({
    send: async ([header, items]) => {
      for (const [{ type }, event] of items) sent.push({ type, event, trace: header.trace });
      return {};
    },
    flush: async () => true,
  }),
};
