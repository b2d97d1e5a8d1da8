import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** The network between a node and PostgreSQL, on loopback. It closes with the test. */
export async function startDatabaseLink(databaseUrl: string) {
  const sockets = new Set<Socket>();
  let port = Number(new URL(databaseUrl).port);
  let silent = false;
  const keep = (socket: Socket) => {
    sockets.add(socket);
    return socket.on("error", () => {}).on("close", () => sockets.delete(socket));
  };
  const server = createServer({ pauseOnConnect: true, noDelay: true }, (node) => {
    keep(node);
    if (!silent) node.pipe(keep(connect({ port, host: "127.0.0.1", noDelay: true }))).pipe(node);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const url = new URL(databaseUrl);
  url.port = `${(server.address() as AddressInfo).port}`;

  const link = {
    url: url.href,
    /** The open connections carry nothing more, and neither end is told. New ones work. */
    loseOpenConnections() {
      for (const socket of sockets) socket.unpipe().pause();
    },
    /** The same, and new connections get no answer either. */
    goSilent() {
      silent = true;
      link.loseOpenConnections();
    },
    /** New connections reach this server, as after a change in DNS. Open ones stay where they are. */
    leadTo(serverUrl: string) {
      silent = false;
      port = Number(new URL(serverUrl).port);
    },
  };
  return link;
}
