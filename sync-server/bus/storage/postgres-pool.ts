import type { PostgresPool, PostgresPoolClient } from "kysely";
import type { ClientConfig, PoolClient } from "pg";
import { shapePostgresRows } from "./drizzle-rows.ts";
import { loadPg } from "./load-driver.ts";
import { withAdvice } from "./postgres-advice.ts";
import { OrphanedSessions } from "./postgres-orphans.ts";
import { createSilenceWatch } from "./postgres-silence.ts";

const CONNECT_TIMEOUT_MS = 10_000;
/** The system's default is two hours. */
const KEEP_ALIVE_AFTER_MS = 30_000;
/** A write in a read-only transaction, and what a standby says to a serializable one. */
const MAY_MEAN_READ_ONLY = new Set<unknown>(["25006", "0A000"]);

/** Asked between transactions, so one that was read-only by its own choice does not count. */
async function refusesWrites(client: PoolClient): Promise<boolean> {
  try {
    const { rows } = await client.query("show transaction_read_only");
    return rows[0].transaction_read_only === "on";
  } catch {
    return true;
  }
}

/** A pool that lets go of connections which a failover has left read-only or silent. */
export async function createPool(url: string): Promise<PostgresPool> {
  const pg = await loadPg();
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const config: ClientConfig = {
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_AFTER_MS,
    types,
  };
  const pool = new pg.Pool(config);
  const watchForSilence = createSilenceWatch(() => new pg.Client(config));
  const orphans = new OrphanedSessions();
  /** The connections that may be lent. Any other is closed when its turn comes. */
  const trusted = new Set<PoolClient>();
  /** Pending while a connection that refused a write is asked why, since the answer may condemn the rest. */
  let checking: Promise<void> | undefined;

  /** The others most likely lead to the same server, and each would cost one more request to find out. */
  function distrustAllOpenWith(client: PoolClient): void {
    if (trusted.has(client)) trusted.clear();
  }

  // A lost connection fails its next query, which is where the error is reported. It also emits an
  // `error` event, and Node ends the process if nothing listens to that.
  pool.on("error", () => {});
  pool.on("remove", (client) => trusted.delete(client));
  pool.on("connect", (client) => {
    client.on("error", () => orphans.add(client));
    trusted.add(client);
    watchForSilence(client, () => distrustAllOpenWith(client));
  });

  async function checkAndRelease(client: PoolClient): Promise<void> {
    const isUseless = await refusesWrites(client);
    if (isUseless) distrustAllOpenWith(client);
    client.release(isUseless);
  }

  function lend(client: PoolClient): PostgresPoolClient {
    let mayBeReadOnly = false;
    const query = async (text: string, parameters: unknown[]): Promise<unknown> => {
      try {
        return await client.query(shapePostgresRows(text, pg.types), parameters);
      } catch (error) {
        if (MAY_MEAN_READ_ONLY.has((error as { code?: string }).code)) mayBeReadOnly = true;
        throw error;
      }
    };
    return {
      // The other form takes a cursor, which Kysely passes only where it is set up to stream.
      query: query as PostgresPoolClient["query"],
      release(destroy?: boolean) {
        if (mayBeReadOnly && !destroy) checking = checkAndRelease(client);
        else client.release(destroy);
      },
    };
  }

  const lender = {
    // With these two, Kysely 0.29 cancels a statement through a connection of its own.
    Client: pg.Client,
    options: config,
    async connect(): Promise<PostgresPoolClient> {
      await checking;
      for (;;) {
        const client = await pool.connect().catch((error: unknown) => {
          throw withAdvice(error);
        });
        if (trusted.has(client)) {
          if (!orphans.isEmpty) await orphans.endThrough(client);
          return lend(client);
        }
        client.release(true);
      }
    },
    end: () => pool.end(),
  };
  return lender;
}
