import type { Runtime, User } from "../runtime/runtime.ts";
import { chunks } from "../storage/chunks.ts";
import { groupCalls } from "../storage/group-calls.ts";
import { type Head, readHeads } from "../streams/heads.ts";
import { userStream } from "../streams/names.ts";
import { RequestError } from "./request-error.ts";

/** A signed-in user, on a client of their own. */
export interface Caller {
  user: User;
  /** Where the client starts on the user's stream. */
  userCursor: string;
}

interface Visit {
  id: string;
  user: string;
  userAgent: string;
}

interface Known {
  user: string;
  userCursor: string;
  seenAt: number;
}

const REMEMBERED = 100_000;
const SEEN_EVERY_MS = 60_000;

export interface Clients {
  /** Registers a new client under this user. Refuses one that is another's. */
  claim(id: string, user: User, request: Request): Caller | Promise<Caller>;
  /** Stores when each client was last seen. */
  recordVisits(): Promise<void>;
  /** Drops deleted clients from this node's memory. */
  forget(ids: readonly string[]): void;
}

export function createClients({ transactions, clock }: Runtime): Clients {
  const { db } = transactions;
  // A client's owner never changes, so no other node can make this stale.
  const known = new Map<string, Known>();
  const seen = new Set<string>();

  // Each statement stands alone, and is harmless to repeat: a transaction would only add conflicts.
  const register = groupCalls(clock, async (visits: Visit[]): Promise<Known[]> => {
    const read = async (): Promise<Map<string, Known>> => {
      const ids = visits.map(({ id }) => id);
      const rows = await db.selectFrom("bus_clients").selectAll().where("id", "in", ids).execute();
      return new Map(
        rows.map((row) => [
          row.id,
          { user: row.user_id, userCursor: row.user_cursor, seenAt: Number(row.last_seen_at) },
        ]),
      );
    };
    let found = await read();
    const fresh = visits.filter(({ id }) => !found.has(id)).sort((a, b) => (a.id < b.id ? -1 : 1));
    if (fresh.length) {
      const heads = await readHeads(
        db,
        fresh.map(({ user }) => userStream(user)),
      );
      const rows = fresh.map(({ id, user, userAgent }) => ({
        id,
        user_id: user,
        user_agent: userAgent,
        last_seen_at: Math.floor(clock.now()),
        purged: 0,
        user_cursor: (heads.get(userStream(user)) as Head).cursor,
      }));
      await db
        .insertInto("bus_clients")
        .values(rows)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
      found = await read();
    }
    return visits.map(({ id }) => found.get(id) as Known);
  });

  function admit(id: string, user: User, client: Known): Caller {
    if (client.user !== user.id)
      throw new RequestError(403, "forbidden", "This client belongs to another user.");
    const now = clock.now();
    if (Math.abs(now - client.seenAt) >= SEEN_EVERY_MS) {
      client.seenAt = now;
      seen.add(id);
    }
    return { user, userCursor: client.userCursor };
  }

  return {
    claim(id, user, request) {
      const client = known.get(id);
      if (client) return admit(id, user, client);
      const userAgent = (request.headers.get("user-agent") ?? "").slice(0, 300);
      return register({ id, user: user.id, userAgent }).then((stored) => {
        if (known.size >= REMEMBERED) known.delete(known.keys().next().value as string);
        known.set(id, stored);
        return admit(id, user, stored);
      });
    },

    async recordVisits() {
      const ids = [...seen].sort();
      seen.clear();
      const last_seen_at = Math.floor(clock.now());
      for (const some of chunks(ids)) {
        const update = db.updateTable("bus_clients").set({ last_seen_at }).where("id", "in", some);
        const stored = new Set((await update.returning("id").execute()).map(({ id }) => id));
        // A restore or another node has deleted the others. They register again when they next call.
        for (const id of some) if (!stored.has(id)) known.delete(id);
      }
    },

    forget(ids) {
      for (const id of ids) known.delete(id);
    },
  };
}
