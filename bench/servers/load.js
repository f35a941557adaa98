// A client that costs much less than the servers do, and checks every answer.
import { once } from "node:events";
import { connect } from "node:net";

/** Opens keep-alive connections. `send(count)` spreads that many requests over them. */
export async function openConnections(port, connections) {
  const sockets = Array.from({ length: connections }, () => connect(port, "127.0.0.1"));
  await Promise.all(sockets.map((socket) => once(socket.setEncoding("latin1"), "connect")));
  let sent = 0;

  const keepBusy = (socket, last) =>
    new Promise((resolve, reject) => {
      let user, received;
      const fail = (what) => reject(new Error(`The request of ${user} ${what}.`));
      const onClose = () => fail("lost its connection");

      function sendNext() {
        if (sent === last) return resolve(socket.off("data", onData).off("close", onClose));
        user = `user-${sent++}`;
        received = "";
        socket.write(`GET / HTTP/1.1\r\nhost: localhost\r\nx-user: ${user}\r\n\r\n`);
      }

      function onData(data) {
        received += data;
        const end = received.indexOf("\r\n\r\n");
        if (end < 0) return;
        if (!received.startsWith("HTTP/1.1 200")) return fail(`got ${received}`);
        const body = received.slice(end + 4);
        if (body === `${user}.`) sendNext();
        else if (!`${user}.`.startsWith(body)) fail(`saw ${body}`);
      }

      socket.on("data", onData).on("close", onClose);
      sendNext();
    });

  return {
    send(count) {
      const last = sent + count;
      return Promise.all(sockets.map((socket) => keepBusy(socket, last)));
    },
    close: () => sockets.forEach((socket) => socket.destroy()),
  };
}
