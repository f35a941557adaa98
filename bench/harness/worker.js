// The process of one subject. A wrong result throws, which ends it and fails the suite.
const { default: round } = await import(process.argv[3]);

process.on("message", async () => process.send(await round()));
process.send("ready");
