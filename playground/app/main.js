import { report, userContext } from "./user.js";

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function checkOut(user, delay) {
  return userContext.callAsync(user, async () => {
    report(`${user} starts`);
    await sleep(delay);
    report(`${user} after an await`);
    try {
      await sleep(delay).then(() => Promise.reject(new Error("Card declined")));
    } catch {
      report(`${user} after a rejection`);
    }
  });
}

checkOut("Ada", 70);
checkOut("Grace", 20);
checkOut("Linus", 45);
setTimeout(() => report("an unrelated timer"), 55);
