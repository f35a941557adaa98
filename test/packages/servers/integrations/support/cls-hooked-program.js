// Prints what the real cls-hooked gives three concurrent tasks, and a bystander.
import cls from "cls-hooked";

const namespace = cls.createNamespace("test");
const lines = [];
const log = (who, where) => lines.push(`${who} ${where}: ${namespace.get("user")}`);

async function* pages(who) {
  yield log(who, "generator");
  await Promise.resolve();
  yield log(who, "generator, later");
}

async function task(who) {
  await Promise.resolve();
  log(who, "await");
  await Promise.resolve().then(() => log(who, "then"));
  try {
    await Promise.reject(new Error("expected"));
  } catch {
    log(who, "catch");
  }
  for await (const _ of pages(who)) log(who, "for await");
  await namespace.runAndReturn(async () => {
    namespace.set("user", `${who}'s guest`);
    await Promise.resolve();
    log(who, "nested");
  });
  await new Promise((resolve) => setImmediate(() => resolve(log(who, "immediate"))));
  log(who, "end");
}

const start = (who) => namespace.runAndReturn(() => (namespace.set("user", who), task(who)));

setImmediate(async () => {
  await Promise.all([start("ada"), task("nobody"), start("bob")]);
  log("caller", "afterwards");
  console.log(lines.join("\n"));
});
