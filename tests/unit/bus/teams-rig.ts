import * as v from "valibot";
import {
  collection,
  command,
  event,
  predict,
  predictRow,
  query,
  Rejection,
} from "../../../shared/bus/index.ts";
import { defineHandlers } from "../../../sync-server/bus/index.ts";
import { startRig } from "./rig.ts";

const Task = v.object({ id: v.string(), team: v.string(), text: v.string() });
const key = ({ id }) => id;

/** Each user holds their teams' tasks. */
export const Tasks = collection("Tasks", { row: Task, key });
/** Everyone holds all of these. */
export const Labels = collection("Labels", { row: Task, key });
export const Board = query("Board", {
  input: v.object({ team: v.string(), copy: v.optional(v.number()) }),
  response: v.array(v.string()),
});
export const Said = event("Said", { input: v.string() });
export const Append = command("Append", {
  input: v.object({ id: v.string(), team: v.string(), more: v.string() }),
  affects: ({ id, team, more }) => [
    predictRow(Tasks, id, (row) => row && { ...row, text: row.text + more }),
    predict(Board({ team }), ([first, ...rest]) => [first + more, ...rest]),
  ],
});

/** Its text is long enough to be patched, and can be searched for on the disk. */
export const task = (id, team = "red", text = `<${id}>`.padEnd(200, ".")) => ({ id, team, text });
export const tasks = (count, team = "red") =>
  Array.from({ length: count }, (_, at) => task(`${team}${at}`, team));

const { consume, answer, supply } = defineHandlers();
const loadFrom =
  (table, broken) =>
  (ids, { db }) => {
    if (broken.has(table)) throw new Error("A bug.");
    return db.selectFrom(table).selectAll().where("id", "in", ids).execute();
  };

function teamsApp(teams, broken) {
  return {
    messages: [Tasks, Labels, Board, Said, Append],
    authorize: (_, { kind, name }) => kind !== "topic" || teams.has(name),
    settings: { checkIntervalMs: 3_600_000, requestsPerSecond: 1000 },
    async migrate({ schema }) {
      for (const table of ["tasks", "labels"]) {
        await schema
          .createTable(table)
          .addColumn("id", "text", (column) => column.primaryKey())
          .addColumn("team", "text")
          .addColumn("text", "text")
          .execute();
      }
    },
    handlers: [
      consume(Append, async ({ id, team, more }, { db, changed }) => {
        if (!teams.has(team)) throw new Rejection("You are not in this team.");
        const { text } = await db.selectFrom("tasks").select("text").where("id", "=", id).executeTakeFirst();
        await db
          .updateTable("tasks")
          .set({ text: text + more })
          .where("id", "=", id)
          .execute();
        changed(Tasks, [id]);
      }),
      answer(Board, async ({ team }, { db }) => {
        if (broken.has("board")) throw new Error("A bug.");
        if (!teams.has(team)) throw new Rejection("You are not in this team.");
        const rows = await db
          .selectFrom("tasks")
          .select("text")
          .where("team", "=", team)
          .orderBy("id")
          .execute();
        return rows.map(({ text }) => text);
      }),
      supply(Tasks, loadFrom("tasks", broken), {
        scopes: { ofRow: ({ team }) => team.split("+"), ofUser: () => [...teams] },
      }),
      supply(Labels, loadFrom("labels", broken)),
    ],
  };
}

/** Ann is in the teams red and blue. A handler throws while `broken` has `tasks`, `labels` or `board`. */
export async function startTeams(sizes = {}) {
  const teams = new Set(["red", "blue"]);
  const broken = new Set();
  const rig = await startRig({ ...teamsApp(teams, broken), sizes });
  const { phone, transact } = rig;

  /** In one transaction. A row is written, and an id is deleted. */
  const write = (byTable) =>
    transact(async ({ db, changed, refresh }) => {
      for (const [table, changes] of Object.entries(byTable)) {
        const ids = changes.map((change) => change.id ?? change);
        const rows = changes.filter(({ id }) => id);
        await db.deleteFrom(table).where("id", "in", ids).execute();
        if (rows.length > 0) await db.insertInto(table).values(rows).execute();
        changed(table === "tasks" ? Tasks : Labels, ids);
      }
      refresh({ user: "ann" });
    });

  function setTeams(...names) {
    teams.clear();
    for (const name of names) teams.add(name);
    return transact(({ accessChanged }) => accessChanged("ann"));
  }

  /** Has the device store these, and takes them off the screen. */
  async function visit(...targets) {
    const { client } = phone;
    const leave = targets.map((target) =>
      (target.kind === "query" ? client.query(target) : client.collection(target)).subscribe(() => {}),
    );
    await rig.pass(1000);
    for (const unsubscribe of leave) unsubscribe();
    await rig.pass(1000);
  }

  const stored = (table) => phone.disk.connect().read((reader) => reader.range(table));
  const CONTENT = ["data", "event", "pages Tasks", "pages Labels"];
  return {
    ...rig,
    broken,
    write,
    setTeams,
    visit,
    stored,
    edit: (work) => phone.disk.connect().write(async (writer) => work(writer)),
    onDisk: async () => JSON.stringify(await Promise.all(CONTENT.map(stored))),
  };
}

/** Leaves the store as an engine of release 0.1.0 would have written it. */
export function rewriteAsReleased({ edit }) {
  return edit(async (writer) => {
    for (const {
      hash,
      checksum,
      query,
      held,
      spareLength,
      firstMergeablePage,
      ...entry
    } of await writer.range("entry")) {
      writer.put("entry", entry.key, entry);
      writer.trim(`keys ${entry.key}`);
    }
    writer.trim("upkeep");
    const state = await writer.get("state", 0);
    writer.put("state", 0, { ...state, revision: state.revision + 1 });
  });
}

/** Gives a list that gets each different value of `look`, whenever one of these tells its subscribers. */
export function recordTogether(lives, look) {
  const seen = [look()];
  for (const live of lives) {
    live.subscribe(() => {
      if (look() !== seen.at(-1)) seen.push(look());
    });
  }
  return seen;
}
