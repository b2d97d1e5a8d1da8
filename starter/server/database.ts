import type { Generated, Kysely } from "kysely";

export interface Tables {
  findings: {
    number: Generated<number>;
    id: string;
    team: string;
    text: string;
    photo: string | null;
    owner: string | null;
  };
  members: { id: string; team: string };
}

export async function createTables(db: Kysely<Tables>): Promise<void> {
  await db.schema
    .createTable("findings")
    .ifNotExists()
    .addColumn("number", "integer", (column) => column.primaryKey().autoIncrement())
    .addColumn("id", "text", (column) => column.unique().notNull())
    .addColumn("team", "text", (column) => column.notNull())
    .addColumn("text", "text", (column) => column.notNull())
    .addColumn("photo", "text", (column) => column.unique())
    .addColumn("owner", "text")
    .execute();
  await db.schema
    .createTable("members")
    .ifNotExists()
    .addColumn("id", "text", (column) => column.primaryKey().notNull())
    .addColumn("team", "text", (column) => column.notNull())
    .execute();
}

export const EXAMPLES = [
  { id: "gate", team: "North", text: "Gate does not lock" },
  { id: "cable", team: "South", text: "Cable across the path" },
];
