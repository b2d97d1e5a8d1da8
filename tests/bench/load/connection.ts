import { once } from "node:events";
import { connect } from "node:net";
import { gunzipSync } from "node:zlib";

export interface Connection {
  /** Resolves with the body of a 200, and throws on anything else. */
  post(path: string, body: string): Promise<string>;
  close(): void;
}

/** What Chromium adds to a `fetch` from the worker. */
export const BROWSER_HEADERS = [
  "Connection: keep-alive",
  "User-Agent: Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Safari/537.36",
  "Accept: */*",
  "Origin: http://127.0.0.1",
  "Sec-Fetch-Site: same-origin",
  "Sec-Fetch-Mode: cors",
  "Sec-Fetch-Dest: empty",
  "Referer: http://127.0.0.1/worker.js",
  "Accept-Encoding: gzip, deflate, br, zstd",
  "Accept-Language: en-US,en;q=0.9",
];

function bodyOf(response: string, start: number): string {
  const body = response.slice(start);
  const isGzipped = /content-encoding: gzip/i.test(response.slice(0, start));
  return isGzipped ? gunzipSync(Buffer.from(body, "latin1")).toString() : body;
}

/** HTTP over a bare socket: the generator shares two cores with the server, and `fetch` would take them both. */
export async function openConnection(
  port: number,
  user: string,
  headers: string[] = [],
): Promise<Connection> {
  const furtherHeaders = headers.map((header) => `${header}\r\n`).join("");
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
    if (response.startsWith("HTTP/1.1 200")) waiting?.resolve(bodyOf(response, start));
    else waiting?.reject(new Error(response));
  });
  return {
    post: (path, body) =>
      new Promise((resolve, reject) => {
        waiting = { resolve, reject };
        socket.write(
          `POST ${path} HTTP/1.1\r\nhost: 127.0.0.1\r\ncookie: user=${user}\r\n${furtherHeaders}` +
            `content-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n${body}`,
        );
      }),
    close: () => socket.destroy(),
  };
}
