import type { Caller } from "../polls/reply-plan.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { chunks } from "../storage/chunks.ts";
import { groupCalls } from "../storage/group-calls.ts";
import { type Head, readHeads } from "../streams/heads.ts";
import { userStream } from "../streams/names.ts";
import { RefusedRequest } from "./refused-request.ts";

interface Registration {
  id: string;
  user: string;
  userAgent: string;
}

interface StoredClient {
  owner: string;
  userCursor: string;
  lastSeenAt: number;
}

const MAX_CACHED_CLIENTS = 100_000;
const LAST_SEEN_PRECISION_MS = 60_000;
const MAX_USER_AGENT_LENGTH = 300;

/** Knows which user each client belongs to. */
export interface ClientRegistry {
  /** Registers a new client under this user. Refuses one that is another's. */
  claim(id: string, user: User, request: Request): Caller | Promise<Caller>;
  /** Stores when each client was last seen, so that no request has to. */
  recordVisits(): Promise<void>;
  /** Drops deleted clients from this node's cache. */
  forget(ids: readonly string[]): void;
}

export function createClientRegistry({ transactions: { db }, clock }: Runtime): ClientRegistry {
  // A client's owner never changes, so no other node can make this stale.
  const cache = new Map<string, StoredClient>();
  const unrecordedVisits = new Set<string>();

  async function readClients(ids: string[]): Promise<Map<string, StoredClient>> {
    const rows = await db.selectFrom("bus_clients").selectAll().where("id", "in", ids).execute();
    return new Map(
      rows.map((row) => [
        row.id,
        { owner: row.user_id, userCursor: row.user_cursor, lastSeenAt: Number(row.last_seen_at) },
      ]),
    );
  }

  async function insertClients(registrations: Registration[]): Promise<void> {
    const streams = registrations.map(({ user }) => userStream(user));
    const heads = await readHeads(db, streams);
    const rows = registrations.map(({ id, user, userAgent }) => ({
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
  }

  // Each statement stands alone, and is harmless to repeat: a transaction would only add conflicts.
  const register = groupCalls(clock, async (registrations: Registration[]): Promise<StoredClient[]> => {
    const ids = registrations.map(({ id }) => id);
    let stored = await readClients(ids);
    // Inserting in one order keeps two nodes from deadlocking.
    const missing = registrations.filter(({ id }) => !stored.has(id)).sort((a, b) => (a.id < b.id ? -1 : 1));
    if (missing.length) {
      await insertClients(missing);
      // Another node may have registered one of them first, even under another user.
      stored = await readClients(ids);
    }
    return ids.map((id) => stored.get(id) as StoredClient);
  });

  function admit(id: string, user: User, client: StoredClient): Caller {
    if (client.owner !== user.id)
      throw new RefusedRequest("forbidden", "This client belongs to another user.");
    const now = clock.now();
    if (Math.abs(now - client.lastSeenAt) >= LAST_SEEN_PRECISION_MS) {
      client.lastSeenAt = now;
      unrecordedVisits.add(id);
    }
    return { user, userCursor: client.userCursor };
  }

  return {
    claim(id, user, request) {
      const cached = cache.get(id);
      if (cached) return admit(id, user, cached);
      const userAgent = (request.headers.get("user-agent") ?? "").slice(0, MAX_USER_AGENT_LENGTH);
      return register({ id, user: user.id, userAgent }).then((stored) => {
        if (cache.size >= MAX_CACHED_CLIENTS) cache.delete(cache.keys().next().value as string);
        cache.set(id, stored);
        return admit(id, user, stored);
      });
    },

    async recordVisits() {
      const ids = [...unrecordedVisits].sort();
      unrecordedVisits.clear();
      const last_seen_at = Math.floor(clock.now());
      for (const some of chunks(ids)) {
        const update = db.updateTable("bus_clients").set({ last_seen_at }).where("id", "in", some);
        const updated = new Set((await update.returning("id").execute()).map(({ id }) => id));
        // A restore or another node has deleted the others. They register again when they next call.
        for (const id of some) if (!updated.has(id)) cache.delete(id);
      }
    },

    forget(ids) {
      for (const id of ids) cache.delete(id);
    },
  };
}
