const PACKET_BYTES = 1500;
const TICK_MS = 1;

/** One direction of a link. Connections that have bytes waiting take turns, a packet each. */
export interface SharedLink {
  /** Calls `deliver` with the bytes, in parts and in order, as the link has carried them. */
  carry(connection: object, bytes: Buffer, deliver: (part: Buffer) => void): void;
}

interface Load {
  bytes: Buffer;
  carried: number;
  delivered: number;
  deliver(part: Buffer): void;
}

export function createSharedLink(bitsPerSecond: number): SharedLink {
  const bytesPerMs = bitsPerSecond / 8000;
  const waiting = new Map<object, Load[]>();
  /** When the link has carried all that it has taken so far. A late timer therefore costs no bandwidth. */
  let busyUntil = 0;

  function tick(): void {
    const moved = new Set<Load>();
    // A connection that has had its turn goes to the end of the map, where this loop meets it again.
    for (const [connection, loads] of waiting) {
      if (busyUntil > performance.now()) break;
      const load = loads[0] as Load;
      const length = Math.min(PACKET_BYTES, load.bytes.length - load.carried);
      busyUntil += length / bytesPerMs;
      load.carried += length;
      moved.add(load);
      if (load.carried === load.bytes.length) loads.shift();
      waiting.delete(connection);
      if (loads.length > 0) waiting.set(connection, loads);
    }
    for (const load of moved) {
      load.deliver(load.bytes.subarray(load.delivered, load.carried));
      load.delivered = load.carried;
    }
    if (waiting.size > 0) setTimeout(tick, TICK_MS);
  }

  return {
    carry(connection, bytes, deliver) {
      if (waiting.size === 0) {
        busyUntil = Math.max(busyUntil, performance.now());
        setImmediate(tick);
      }
      const load = { bytes, carried: 0, delivered: 0, deliver };
      waiting.set(connection, [...(waiting.get(connection) ?? []), load]);
    },
  };
}
