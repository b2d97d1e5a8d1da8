import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

export interface ByteCounter {
  port: number;
  /** What has passed since the last call, to the server and from it. */
  take(): { up: number; down: number };
  close(): void;
}

/** Stands before a server on loopback, and counts all that TCP carries: headers, bodies and event streams. */
export async function startByteCounter(port: number): Promise<ByteCounter> {
  let counted = { up: 0, down: 0 };

  function relay(from: Socket, to: Socket, direction: keyof typeof counted): void {
    from.setNoDelay().pipe(to);
    from.on("error", () => to.destroy());
    from.on("data", ({ length }) => {
      counted[direction] += length;
    });
  }

  const server = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    relay(near, far, "up");
    relay(far, near, "down");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    take() {
      const taken = counted;
      counted = { up: 0, down: 0 };
      return taken;
    },
    close: () => void server.close(),
  };
}
