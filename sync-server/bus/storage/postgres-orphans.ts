import type { PoolClient } from "pg";

// After a restart or a failover, the process id may be another session's. Its transaction is then younger.
const END_ORPHANS = `select pg_terminate_backend(pid)
  from pg_stat_activity join unnest($1::int[], $2::float8[]) as lost (pid, ms_ago) using (pid)
  where usename = session_user and datname = current_database()
    and xact_start < now() - ms_ago * interval '1 millisecond'`;

/**
 * The server's side of connections that were lost. It may not notice for hours, and until then an open
 * transaction keeps its locks, which the same work needs when it is tried again.
 */
export class OrphanedSessions {
  /** When each was lost, by its process id. */
  readonly #lostAt = new Map<number, number>();

  get isEmpty(): boolean {
    return this.#lostAt.size === 0;
  }

  add(lost: PoolClient): void {
    this.#lostAt.set((lost as PoolClient & { processID: number }).processID, performance.now());
  }

  /** Never throws. If `client` is lost too, the next one is asked. */
  async endThrough(client: PoolClient): Promise<void> {
    const processIds = [...this.#lostAt.keys()];
    const ages = [...this.#lostAt.values()].map((lostAt) => performance.now() - lostAt);
    try {
      await client.query(END_ORPHANS, [processIds, ages]);
    } catch (error) {
      // Only PostgreSQL's own errors have a severity. One that refuses would refuse again.
      if (!("severity" in (error as Error))) return;
    }
    for (const processId of processIds) this.#lostAt.delete(processId);
  }
}
