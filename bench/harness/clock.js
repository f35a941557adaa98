/** Milliseconds of processor time, which stand still while another process has the core. */
export function now() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
