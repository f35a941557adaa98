// Preloaded into every tool. Some fetch fonts or news of a release, and no test may leave the machine.
const { Socket } = require("node:net");

const LOOPBACK = /^(localhost|127\.0\.0\.1|::1?|0\.0\.0\.0)$/;
const { connect } = Socket.prototype;

Socket.prototype.connect = function (...args) {
  // `net.connect` passes its arguments on as one array.
  const [first, second] = args.flat();
  const host = typeof second === "string" ? second : first?.host;
  if (!host || LOOPBACK.test(host)) return connect.apply(this, args);
  const error = Object.assign(new Error(`getaddrinfo ENOTFOUND ${host}`), { code: "ENOTFOUND" });
  this.connecting = true;
  setImmediate(() => this.destroy(error));
  return this;
};
