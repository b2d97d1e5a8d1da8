import { createHash, randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import { SetCover } from "../../../shared/library/covers.ts";
import { backUp } from "../../../sync-server/library/backup/back-up.ts";
import { move } from "../../../sync-server/library/backup/move.ts";
import { checkBackup, restore } from "../../../sync-server/library/backup/restore.ts";
import { copyRows, createTables } from "../../../sync-server/library/backup/rows.ts";
import { libraryDefinition } from "../../../sync-server/library/features/definition.ts";
import { enrol } from "../../../sync-server/library/features/members/membership.ts";
import { openLibrary } from "../../../sync-server/library/host/open-library.ts";
import { createTestBus } from "../../../test-kit/index.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { openNode } from "../library/http-library.ts";
import { configOf, libraryProcess, withDatabase } from "./library-process.ts";

const PHOTOGRAPHER = { id: "val", role: "volunteer" };
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** A demo library that is not served, in which a real client has given a title a cover of each size. */
async function withCovers(database, sizes = [1_048_576, 70_000, 1]) {
  const server = await libraryProcess(database);
  const config = configOf(server);
  const library = await openLibrary(config);
  await library.server.stop();
  const bus = await createTestBus({ ...libraryDefinition, db: library.db, now: Date.now() });
  const device = await bus.addDevice(PHOTOGRAPHER);
  const books = await library.db.selectFrom("books").select("id").orderBy("number").execute();
  const covers = {};
  for (const [index, size] of sizes.entries()) {
    const bytes = randomBytes(size);
    const cover = await device.client.attach(new Blob([bytes], { type: "image/jpeg" }));
    await device.send(SetCover({ bookId: books[index].id, cover }));
    covers[books[index].id] = digest(bytes);
  }
  await bus.close();
  await library.close();
  return { server, config, covers };
}

/** The digest of each cover's bytes, by title. */
async function coversIn(config) {
  const { db, server, close } = await openLibrary(config);
  const books = await db.selectFrom("books").select(["id", "cover"]).where("cover", "is not", null).execute();
  const covers = {};
  for (const { id, cover } of books) {
    const file = await server.readFile(cover);
    covers[id] = file && digest(Buffer.from(await new Response(file.body).arrayBuffer()));
  }
  await close();
  return covers;
}

onEachDatabase((fresh, kind) => {
  test("covers come back byte for byte from a backup, into the other kind of database", async () => {
    const { server, config, covers } = await withCovers(await fresh());
    const { file } = await backUp(config, server.folder);
    const other = await libraryProcess(await freshDatabase(kind === "SQLite" ? "PostgreSQL" : "SQLite"));
    await restore(configOf(other), file, { undo: false, openLibrary });
    expect(await coversIn(configOf(other))).toEqual(covers);
  });

  test("a copy of a library handles only a few chunks of its files at a time", async () => {
    const { server } = await withCovers(await fresh(), Array(9).fill(100));
    const target = await (await freshDatabase("SQLite")).open();
    await createTables(target);
    const inserted = [];
    const watched = target.withPlugin({
      transformQuery({ node }) {
        if (node.into?.table.identifier.name === "bus_file_chunks") inserted.push(node.values.values.length);
        return node;
      },
      transformResult: async ({ result }) => result,
    });
    await withDatabase(server, (source) =>
      source.transaction().execute((from) => watched.transaction().execute((to) => copyRows(from, to))),
    );
    expect(inserted).toEqual([4, 4, 1]);
  });

  test("covers stay when the member who took them is erased, and when the catalogue is imported again", async () => {
    const database = await fresh();
    const { server, config, covers } = await withCovers(database);
    const node = await openNode(database);
    await node.server.transact((work) => enrol(work, { ...PHOTOGRAPHER, name: "Val", email: "" }));
    const librarian = await node.demoUser("librarian");
    await librarian.succeed(ACCOUNT_ROUTES.eraseMember, { memberId: PHOTOGRAPHER.id });
    writeFileSync(join(server.folder, "all.csv"), (await server.run("export", "catalogue")).stdout);
    expect(await server.json("import", "all.csv")).toMatchObject({ duplicates: 100 });
    expect(await coversIn(config)).toEqual(covers);
  });
});

test("covers move to PostgreSQL byte for byte", async () => {
  const { config, covers } = await withCovers();
  const moved = { ...config, databaseUrl: (await freshDatabase("PostgreSQL")).location };
  await move(moved);
  expect(await coversIn(moved)).toEqual(covers);
});

test("a backup in which a cover's bytes have changed is refused", async () => {
  const { server, config } = await withCovers(undefined, [100]);
  const { file } = await backUp(config, server.folder);
  new Sqlite(file).exec("update bus_file_chunks set bytes = zeroblob(100)").close();
  await expect(checkBackup(file)).rejects.toThrow("the table bus_file_chunks does not match");
});
