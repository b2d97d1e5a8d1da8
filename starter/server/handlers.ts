import { Rejection } from "alexandria-bus/messages";
import { defineHandlers, type FileOptions } from "alexandria-bus/server";
import type { Kysely, Selectable } from "kysely";
import { ClaimFinding, Findings, JoinTeam, Members, ReportFinding, TEAMS } from "../shared/messages.ts";
import type { Tables } from "./database.ts";

type User = { id: string };
type Finding = Selectable<Tables["findings"]>;
type App = { tables: Tables; user: User; session: undefined };
const { consume, supply } = defineHandlers<App>();

async function teamOf(db: Kysely<Tables>, user: User): Promise<string> {
  const member = await db.selectFrom("members").select("team").where("id", "=", user.id).executeTakeFirst();
  return member?.team ?? TEAMS[0];
}

async function loadFinding(db: Kysely<Tables>, user: User, id: string): Promise<Finding> {
  const finding = await db.selectFrom("findings").selectAll().where("id", "=", id).executeTakeFirst();
  if (finding?.team !== (await teamOf(db, user)))
    throw new Rejection("That finding is not on your team’s list.");
  return finding;
}

export const files: FileOptions<App> = {
  async mayRead(user, id, { db }) {
    const finding = await db.selectFrom("findings").select("team").where("photo", "=", id).executeTakeFirst();
    return finding?.team === (await teamOf(db, user));
  },
};

export const handlers = [
  supply(Findings, (ids, { db }) => db.selectFrom("findings").selectAll().where("id", "in", ids).execute(), {
    table: { name: "findings", key: "id" },
    scopes: { ofRow: (finding) => [finding.team], ofUser: async (user, { db }) => [await teamOf(db, user)] },
  }),

  supply(Members, (ids, { db }) => db.selectFrom("members").selectAll().where("id", "in", ids).execute(), {
    table: { name: "members", key: "id" },
    scopes: { ofRow: (member) => [member.id], ofUser: (user) => [user.id] },
  }),

  consume(ReportFinding, async ({ id, text, photo }, { db, user }) => {
    const team = await teamOf(db, user);
    const same = db.selectFrom("findings").select("id").where("team", "=", team).where("text", "=", text);
    if (await same.executeTakeFirst()) throw new Rejection(`“${text}” has already been reported.`);
    return db
      .insertInto("findings")
      .values({ id, team, text, photo })
      .returning("number")
      .executeTakeFirstOrThrow();
  }),

  consume(ClaimFinding, async ({ id }, { db, user }) => {
    const { owner, text } = await loadFinding(db, user, id);
    if (owner && owner !== user.id) throw new Rejection(`${owner} has already claimed “${text}”.`);
    await db.updateTable("findings").set({ owner: user.id }).where("id", "=", id).execute();
  }),

  // Anyone may join any team here. A real app would check who may.
  consume(JoinTeam, async ({ team }, { db, user, accessChanged }) => {
    await db
      .insertInto("members")
      .values({ id: user.id, team })
      .onConflict((conflict) => conflict.column("id").doUpdateSet({ team }))
      .execute();
    accessChanged(user.id);
  }),
];
