import { once } from "node:events";
import { connect } from "node:net";

export interface Connection {
  /** Resolves with the body of a 200, and throws on anything else. */
  post(path: string, body: string): Promise<string>;
  close(): void;
}

/** HTTP over a bare socket: the generator shares two cores with the server, and `fetch` would take them both. */
export async function openConnection(port: number, user: string): Promise<Connection> {
  const socket = connect(port, "127.0.0.1").setNoDelay().setEncoding("latin1");
  await once(socket, "connect");
  let received = "";
  let waiting: { resolve(body: string): void; reject(error: Error): void } | undefined;
  socket.on("error", (error) => waiting?.reject(error));
  socket.on("data", (text: string) => {
    received += text;
    const start = received.indexOf("\r\n\r\n") + 4;
    if (start < 4 || received.length < start + Number(/content-length: (\d+)/i.exec(received)?.[1])) return;
    const response = received;
    received = "";
    if (response.startsWith("HTTP/1.1 200")) waiting?.resolve(response.slice(start));
    else waiting?.reject(new Error(response));
  });
  return {
    post: (path, body) =>
      new Promise((resolve, reject) => {
        waiting = { resolve, reject };
        socket.write(
          `POST ${path} HTTP/1.1\r\nhost: 127.0.0.1\r\ncookie: user=${user}\r\n` +
            `content-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n${body}`,
        );
      }),
    close: () => socket.destroy(),
  };
}
