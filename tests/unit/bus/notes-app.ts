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

export const MyNotes = query("MyNotes", { response: v.array(v.string()) });
export const Price = query("Price", { response: v.number(), maxAge: 60_000 });
export const Padding = query("Padding", {
  input: v.object({ id: v.number(), length: v.number(), note: v.optional(v.string()) }),
  response: v.string(),
});
export const Sites = collection("Sites", {
  row: v.object({ id: v.string(), name: v.string() }),
  key: (site) => site.id,
});
export const Announced = event("Announced", { input: v.number() });
export const Remind = deferred("Remind", { input: v.object({ user: v.string(), times: v.number() }) });
export const AddNote = command("AddNote", {
  input: v.string(),
  affects: (text) => [predict(MyNotes(), (notes) => [...notes, text])],
});
export const NameSite = command("NameSite", {
  input: v.object({ id: v.string(), name: v.nullable(v.string()) }),
  affects: ({ id, name }) => [predictRow(Sites, id, () => (name === null ? undefined : { id, name }))],
});
export const Anything = command("Anything", { input: v.unknown() });

export const DAY = 86_400_000;

const { consume, consumeDeferred, answer, supply } = defineHandlers();

/** A note that says "forbidden" is rejected, and one that says "broken" throws. */
export const notesApp = {
  messages: [MyNotes, Price, Padding, Sites, Announced, Remind, AddNote, NameSite, Anything],
  authorize: (user, { name }) => name !== "staff" || user.staff === true,
  hooks: { onError() {} },
  async migrate({ schema }) {
    await schema
      .createTable("notes")
      .addColumn("position", "integer")
      .addColumn("owner", "text")
      .addColumn("text", "text")
      .addColumn("at", "bigint")
      .execute();
    await schema
      .createTable("sites")
      .addColumn("id", "text", (column) => column.primaryKey())
      .addColumn("name", "text")
      .execute();
  },
  handlers: [
    consume(AddNote, async (text, { db, user, sentAt }) => {
      if (text === "forbidden") throw new Rejection("That is not allowed.");
      if (text === "broken") throw new Error("A bug.");
      await addNote(db, user.id, text, sentAt);
    }),
    consume(NameSite, async ({ id, name }, { db, changed }) => {
      await db.deleteFrom("sites").where("id", "=", id).execute();
      if (name !== null) await db.insertInto("sites").values({ id, name }).execute();
      changed(Sites, [id]);
    }),
    consume(Anything, () => {}),
    consumeDeferred(Remind, async ({ user, times }, { db, now, defer, refresh }) => {
      await addNote(db, user, "reminder", now);
      refresh({ user });
      if (times > 1) defer(Remind({ user, times: times - 1 }), { after: 7 * DAY });
    }),
    answer(MyNotes, async (_, { db, user }) => {
      const own = db.selectFrom("notes").select("text").where("owner", "=", user.id);
      return (await own.orderBy("position").execute()).map(({ text }) => text);
    }),
    answer(Price, () => 5),
    answer(Padding, ({ length }) => "x".repeat(length)),
    supply(Sites, (keys, { db }) => db.selectFrom("sites").selectAll().where("id", "in", keys).execute()),
  ],
};

function addNote(db, owner, text, at) {
  const position = db.selectFrom("notes").select((row) => row.fn.countAll().as("count"));
  return db.insertInto("notes").values({ position, owner, text, at }).execute();
}
