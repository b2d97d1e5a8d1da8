import { sql } from "kysely";
import { expect } from "vitest";
import type { TestDatabase } from "../../support/database.ts";
import { createJobTables, jobHandlers } from "../../support/job-tracker/handlers.ts";
import { messages } from "../../support/job-tracker/messages.ts";
import { NEVER_MS, startNode } from "../server/support/test-node.ts";
import type { WireClient } from "../server/support/wire-client.ts";

/** Follows one collection over the wire, and keeps its rows as a device would. */
export class Follower {
  readonly client: WireClient;
  readonly name: string;
  accepts: string[] | undefined = ["scopes"];
  cursor: string | undefined;
  readonly rows = new Map<string, { title?: string; tags?: string[] }>();

  constructor(client: WireClient, name = "Jobs") {
    this.client = client;
    this.name = name;
  }

  get keys(): string[] {
    return [...this.rows.keys()].sort();
  }

  /** Gives the response, if there was one. */
  async poll(holdMs = 0) {
    const { name, cursor, accepts } = this;
    const reply = await this.client.poll({ holdMs, accepts, watched: [{ key: name, name, cursor }] });
    expect(reply.status).toBe(200);
    const response = reply.snapshot?.responses[0];
    this.cursor = response?.cursor ?? cursor;
    const { first, keep, rows = [] } = response?.page ?? {};
    if (first) this.rows.clear();
    for (const [key, { tags }] of keep ? this.rows : []) {
      if (!tags?.some((tag) => keep?.includes(tag))) this.rows.delete(key);
    }
    for (const [key, row, , tags] of rows) {
      if (row) this.rows.set(key, { ...row, tags });
      else this.rows.delete(key);
    }
    return response;
  }

  hold() {
    return this.poll(25_000);
  }

  /** Polls until nothing remains, and gives the pages. */
  async sync() {
    const pages = [];
    do {
      const response = await this.poll();
      expect(response?.error).toBeUndefined();
      if (response?.page) pages.push(response.page);
      else break;
    } while (pages.at(-1).remaining);
    return pages;
  }

  /** The same, giving the rows that came. */
  async news() {
    return (await this.sync()).flatMap(({ rows }) => rows.map(([key, row]) => [key, row?.title ?? null]));
  }
}

/** The job tracker on a real socket. `before` is SQL that runs before the server starts. */
export async function startJobs(database: TestDatabase, { before = [], jobs = {}, ...options } = {}) {
  const other = await database.open();
  /** Writes as another program would. */
  const outside = async (...statements: string[]) => {
    for (const statement of statements) await sql.raw(statement).execute(other);
  };
  await createJobTables(other);
  await outside(...before);
  // biome-ignore lint/suspicious/noExplicitAny: each kind of handler has its own context
  const steps: Record<string, (context: any) => unknown> = {};
  const handlers = jobHandlers({ step: (key, context) => steps[key]?.(context), jobs });
  const node = await startNode(database, { messages, handlers, authorize: () => true, ...options });
  const write = (...statements: string[]) =>
    node.server.transact(async ({ db }) => {
      for (const statement of statements) await sql.raw(statement).execute(db);
    });
  const changeAccess = (user: string, statement: string) =>
    node.server.transact(async ({ db, accessChanged }) => {
      await sql.raw(statement).execute(db);
      accessChanged(user);
    });
  return {
    ...node,
    steps,
    outside,
    write,
    join: (user: string, org: string) =>
      changeAccess(user, `insert into members values ('${user}', '${org}')`),
    leave: (user: string, org: string) =>
      changeAccess(user, `delete from members where user_id = '${user}' and org = '${org}'`),
    follower: (user: string, name?: string) => new Follower(node.client(user), name),
    drained: () =>
      expect.poll(() => node.db.selectFrom("bus_inbox").selectAll().limit(1).execute()).toEqual([]),
    reported: () => node.errors.map(({ error }) => (error as Error).message).join("\n"),
  };
}

/** Ann is in the organisation `a` and Bob in `b`, and each has two jobs. */
export const TWO_ORGS = [
  "insert into members values ('ann', 'a'), ('bob', 'b')",
  `insert into jobs values ('a-1', 'a', null, 'Job'), ('a-2', 'a', null, 'Job'),
    ('b-1', 'b', null, 'Job'), ('b-2', 'b', null, 'Job')`,
];

/** For a test in which other programs' writes stay in the inbox. */
export const NEVER_DRAINS = { checkIntervalMs: NEVER_MS };

export const startUndrained = (database: TestDatabase) =>
  startJobs(database, { before: TWO_ORGS, settings: NEVER_DRAINS });
