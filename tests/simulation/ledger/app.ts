// An app in which nothing is idempotent, so that a loss, a repeat or a swap shows in the data itself.
import { CompiledQuery } from "kysely";
import * as v from "valibot";
import {
  collection,
  command,
  deferred,
  event,
  predict,
  predictRow,
  query,
  Rejection,
} from "../../../shared/bus/index.ts";
import { defineHandlers } from "../../../sync-server/bus/index.ts";

const Tokens = v.array(v.string());

/** The user's tokens, in the order they ran. `era` counts the restores. */
export const MyLedger = query("MyLedger", { response: v.object({ era: v.number(), tokens: Tokens }) });
/** How many tokens all users have. It is live on a topic. */
export const Total = query("Total", { response: v.number() });
/** All users' tokens by cell, and a row that exists only while the total is odd. */
export const Cells = collection("Cells", {
  row: v.object({ key: v.string(), tokens: Tokens }),
  key: ({ key }) => key,
});
/** `place` counts from 1 in each stream. */
export const Appended = event("Appended", { input: v.object({ token: v.string(), place: v.number() }) });
const Echo = deferred("Echo", { input: v.string() });

export const Append = command("Append", {
  input: v.object({
    token: v.string(),
    cell: v.string(),
    ending: v.picklist(["accept", "reject", "throw"]),
    echo: v.boolean(),
  }),
  affects: ({ token, cell }) => [
    predict(MyLedger(), (ledger) => ({ ...ledger, tokens: [...ledger.tokens, token] })),
    predictRow(Cells, cell, (row) => ({ key: cell, tokens: [...(row?.tokens ?? []), token] })),
  ],
});

export const TOPIC = "ledger";

const run = async (db, text, ...values) => (await db.executeQuery(CompiledQuery.raw(text, values))).rows;

export const readLedger = (db) => run(db, "select token, owner, cell, client from ledger order by rowid");
export const readEchoes = async (db) => (await run(db, "select token from echoes")).map(({ token }) => token);

export function toCells(ledger) {
  const cells = new Map(ledger.length % 2 ? [["odd", { key: "odd", tokens: [] }]] : []);
  for (const { cell, token } of ledger) {
    cells.set(cell, { key: cell, tokens: [...(cells.get(cell)?.tokens ?? []), token] });
  }
  return cells;
}

/** A command that ends in "throw" does so while `conditions.broken` holds. */
export function createLedgerApp(conditions) {
  const { consume, consumeDeferred, answer, supply } = defineHandlers();
  return {
    messages: [MyLedger, Total, Cells, Appended, Echo, Append],
    authorize: () => true,
    settings: { tries: 2, checkIntervalMs: 20_000 },
    async migrate(db) {
      await run(db, "create table ledger (token text, owner text, cell text, client text)");
      await run(db, "create table echoes (token text)");
    },
    handlers: [
      // It fails last, so that all that it wrote and sent has to be undone.
      consume(Append, async ({ token, cell, ending, echo }, context) => {
        const { db, user, client } = context;
        await run(db, "insert into ledger values (?, ?, ?, ?)", token, user.id, cell, client);
        const [{ own, total }] = await run(
          db,
          "select sum(owner = ?) own, count(*) total from ledger",
          user.id,
        );
        context.sendTo(user.id, Appended({ token, place: own }));
        context.publish(TOPIC, Appended({ token, place: total }));
        context.changed(Cells, [cell, "odd"]);
        if (echo) context.defer(Echo(token));
        if (ending === "reject") throw new Rejection("No.");
        if (ending === "throw" && conditions.broken) throw new Error("A bug.");
      }),
      consumeDeferred(Echo, (token, { db }) => run(db, "insert into echoes values (?)", token)),
      answer(MyLedger, async (_, { db, user }) => {
        const own = (await readLedger(db)).filter(({ owner }) => owner === user.id);
        return { era: conditions.era, tokens: own.map(({ token }) => token) };
      }),
      answer(Total, async (_, { db }) => (await readLedger(db)).length, { dependsOn: [TOPIC] }),
      supply(Cells, async (keys, { db }) => {
        const cells = toCells(await readLedger(db));
        return keys.flatMap((key) => cells.get(key) ?? []);
      }),
    ],
  };
}
