import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { createSharedLink, type SharedLink } from "./shared-link.ts";

/** To the server, and from it. */
export type Bytes = Record<"up" | "down", number>;

export interface LatencyProxy {
  /** A new origin, and so new browser storage. */
  url: string;
  setOnline(online: boolean): void;
  /** From then on, all connections share this much in each direction. */
  limitBandwidth(bitsPerSecond: number): void;
  /** All that TCP has carried since the last call: headers, bodies and event streams. */
  takeBytes(): Bytes;
  close(): void;
}

/** Delays bytes, not requests, so that long polls and event streams pay alike. */
export async function startLatencyProxy(port: number, roundTripMs: number): Promise<LatencyProxy> {
  const sockets = new Set<Socket>();
  let online = true;
  let counted: Bytes = { up: 0, down: 0 };
  let links: Record<"up" | "down", SharedLink> | undefined;
  const later = (action: () => void): unknown =>
    roundTripMs ? setTimeout(action, roundTripMs / 2) : action();

  function relay(from: Socket, to: Socket, direction: "up" | "down"): void {
    function carry(bytes: Buffer, arrive: (part: Buffer) => void): void {
      const delay = (part: Buffer): unknown => later(() => arrive(part));
      if (links) links[direction].carry(from, bytes, delay);
      else delay(bytes);
    }
    sockets.add(from.setNoDelay());
    from.on("data", (bytes: Buffer) => {
      counted[direction] += bytes.length;
      carry(bytes, (part) => to.write(part));
    });
    from.on("error", () => {});
    from.on("close", () => {
      sockets.delete(from);
      carry(Buffer.alloc(0), () => to.end());
    });
  }

  const server = createServer((near) => {
    if (!online) return void near.destroy();
    const far = connect(port, "127.0.0.1");
    relay(near, far, "up");
    relay(far, near, "down");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  function setOnline(next: boolean): void {
    online = next;
    if (!online) for (const socket of sockets) socket.destroy();
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    setOnline,
    limitBandwidth(bitsPerSecond) {
      links = { up: createSharedLink(bitsPerSecond), down: createSharedLink(bitsPerSecond) };
    },
    takeBytes() {
      const taken = counted;
      counted = { up: 0, down: 0 };
      return taken;
    },
    close() {
      setOnline(false);
      server.close();
    },
  };
}
