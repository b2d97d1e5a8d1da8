import { Rejection } from "../../../shared/bus/index.ts";
import { defineHandlers } from "../../../sync-server/bus/index.ts";
import { CONSUMER_BUG, runSql } from "../model/ledger-table.ts";
import { applyEdit, Notes, OneTask, Rework, Tasks, TeamTasks } from "./messages.ts";
import {
  createTables,
  deleteRow,
  insertRow,
  readRows,
  readTeams,
  scopesOfMember,
  scopesOfRow,
  setTeams,
  tableOf,
  updateRow,
} from "./tables.ts";

/** Each start of the server purges, so with a short retention a seed's restarts do. */
const RETENTIONS_MS = [500, 500, 3000, 86_400_000];
/** A long interval leaves other programs' writes unnoticed while much else happens. */
const CHECK_INTERVALS_MS = [1000, 4000];

const scopes = {
  ofRow: scopesOfRow,
  ofUser: async ({ id }, { db }) => scopesOfMember(id, await readTeams(db, id)),
};

async function readIfAllowed({ db, user }, id) {
  const held = await scopes.ofUser(user, { db });
  const rows = await readRows(db, tableOf(id), "id = ?", id);
  return rows.filter((row) => scopesOfRow(row).some((scope) => held.includes(scope)));
}

/** Gives false where the row is not there for this user to edit, or is there already. */
async function makeEdit(context, backstage, edit, token) {
  const { db } = context;
  const { kind, id } = edit;
  if (kind === "create") {
    if ((await readRows(db, tableOf(id), "id = ? or slot = ?", id, id)).length) return false;
    await insertRow(db, backstage, "insert", applyEdit(undefined, edit, token));
    return true;
  }
  const [row] = await readIfAllowed(context, id);
  if (!row) return false;
  await (kind === "delete" ? deleteRow(db, id) : updateRow(db, backstage, applyEdit(row, edit, token)));
  return true;
}

/**
 * Beside what `createLedgerApp` keeps there, `backstage.refused` gets each token whose edits were refused, and
 * `backstage.hasSuppliedGroup` says that a page was read for a group of polls.
 */
export function createBoardApp(backstage, { pick }) {
  const { consume, answer, supply } = defineHandlers();
  Object.assign(backstage, { writes: 0, refused: new Set() });
  /** How many polls' scopes each `db` has read. Only the polls of a group have the same one. */
  const pollsOf = new WeakMap();
  const ofUser = (user, { db }) => {
    pollsOf.set(db, (pollsOf.get(db) ?? 0) + 1);
    return scopes.ofUser(user, { db });
  };
  const supplyFrom = (collection, name) =>
    supply(
      collection,
      (ids, { db }) => {
        if (pollsOf.get(db) > 1) backstage.hasSuppliedGroup = true;
        return readRows(db, name, `id in (${ids.map(() => "?")})`, ...ids);
      },
      { table: { name, key: "id" }, scopes: { ...scopes, ofUser } },
    );
  return {
    messages: [Tasks, Notes, TeamTasks, OneTask, Rework],
    authorize: async (user, { name, input }, { db }) =>
      name !== TeamTasks.name || (await readTeams(db, user.id)).includes(input.team),
    settings: { tries: 2, checkIntervalMs: pick(CHECK_INTERVALS_MS), streamRetentionMs: pick(RETENTIONS_MS) },
    migrate: createTables,
    handlers: [
      consume(Rework, async ({ token, ending, edits, membership }, context) => {
        backstage.attempted.add(token);
        await runSql(context.db, "insert into ledger values (?, ?)", token, context.user.id);
        for (const edit of edits) {
          if (await makeEdit(context, backstage, edit, token)) continue;
          backstage.refused.add(token);
          throw new Rejection(`${edit.id} is not yours to ${edit.kind}.`);
        }
        if (membership) await setTeams(context, backstage, membership);
        if (ending === "reject") throw new Rejection("No.");
        if (ending === "throw" && backstage.consumerIsBroken) throw new Error(CONSUMER_BUG);
      }),
      supplyFrom(Tasks, "tasks"),
      supplyFrom(Notes, "notes"),
      answer(
        TeamTasks,
        async ({ team }, { db }) => ({ tasks: await readRows(db, "tasks", "team = ?", team) }),
        {
          dependsOn: [Tasks],
          shared: true,
        },
      ),
      answer(OneTask, async ({ id }, context) => ({ tasks: await readIfAllowed(context, id) }), {
        dependsOn: [Tasks],
      }),
    ],
  };
}
