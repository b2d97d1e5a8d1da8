import { chmodSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "kysely";
import { beforeAll, expect, test } from "vitest";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { makeCertificate } from "./certificate.ts";
import { libraryProcess, logOf } from "./library-process.ts";

const modeOf = (file: string) => (statSync(file).mode & 0o777).toString(8);
const modesIn = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, modeOf(join(folder, name))]));
const PRIVATE_LIBRARY = { "library.sqlite": "600", "library.sqlite-shm": "600", "library.sqlite-wal": "600" };

// The usual umask, which would otherwise be the developer's.
beforeAll(() => {
  const before = process.umask(0o022);
  return () => process.umask(before);
});

test("in a data folder that anyone may enter, only the owner reads the library, new or left by an earlier release", async () => {
  const server = await libraryProcess();
  mkdirSync(server.dataDir, { mode: 0o755 });
  await server.start();
  expect(modesIn(server.dataDir)).toEqual(PRIVATE_LIBRARY);

  await server.kill();
  for (const name of ["replaced-2026.sqlite", "notes.txt"]) writeFileSync(join(server.dataDir, name), "");
  for (const name of readdirSync(server.dataDir)) chmodSync(join(server.dataDir, name), 0o644);
  await server.start();
  expect(modesIn(server.dataDir)).toEqual({
    ...PRIVATE_LIBRARY,
    "replaced-2026.sqlite": "600",
    "notes.txt": "644",
  });
});

onEachDatabase((fresh) => {
  test("a backup, what a restore replaces, and members exported over an old file are the owner's alone", async () => {
    const database = await fresh();
    const server = await libraryProcess(database);
    const dataDir = database.env.DATA_DIR ?? server.dataDir;
    const members = join(server.folder, "members.csv");
    writeFileSync(members, "old", { mode: 0o644 });
    await server.run("export", "members", "--output", members);
    const { file } = await server.json<{ file: string }>("backup");
    // On PostgreSQL, this is the copy that a move leaves behind.
    mkdirSync(dataDir, { recursive: true });
    writeFileSync(join(dataDir, "library.sqlite"), "", { flag: "a" });
    chmodSync(join(dataDir, "library.sqlite"), 0o644);
    await server.json("restore", file);

    expect([modeOf(members), modeOf(file), ...Object.values(modesIn(dataDir))]).toEqual(Array(4).fill("600"));
  });
});

test("a secret that anyone may read, in .env or a key file, is warned of", async () => {
  const server = await libraryProcess();
  const { certFile, keyFile } = await makeCertificate(server.folder, "open");
  chmodSync(keyFile, 0o644);
  const settings = `TLS_CERT=${certFile}\nTLS_KEY=${keyFile}\nMETRICS_TOKEN=a-token-for-the-scraper\n`;
  writeFileSync(join(server.folder, ".env"), settings, { mode: 0o644 });
  await server.start(() => server.output.includes("is serving"));
  expect(logOf(server)).toMatchObject([
    { level: "warn", file: ".env" },
    { level: "warn", file: keyFile },
  ]);
});

test("any app's new SQLite file is private, and its commits ask macOS for a full flush", async () => {
  const database = await freshDatabase("SQLite");
  const { rows } = await sql`pragma fullfsync`.execute(await database.open());
  expect({ rows, mode: modeOf(database.location) }).toEqual({ rows: [{ fullfsync: 1 }], mode: "600" });
});
