import { EventEmitter, once } from "node:events";
import {
  mkdirSync,
  readdirSync,
  statfsSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { sql } from "kysely";
import { expect, onTestFinished, test, vi } from "vitest";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import { BACKUP_PATH, OPERATOR_ROUTES } from "../../../shared/library/operator.ts";
import { firstLibrarianLink } from "../../../sync-server/library/accounts/links.ts";
import { Backups } from "../../../sync-server/library/backup/backups.ts";
import { scheduleDailyBackups } from "../../../sync-server/library/backup/daily-schedule.ts";
import { restore } from "../../../sync-server/library/backup/restore.ts";
import { openLibrary } from "../../../sync-server/library/host/open-library.ts";
import { createAlertCheck } from "../../../sync-server/library/operations/alerts.ts";
import { ErrorRates } from "../../../sync-server/library/operations/error-rates.ts";
import { createLog } from "../../../sync-server/library/operations/log.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { makeFolder, removeFolder } from "../../support/scratch.ts";
import { configOf, credentialsOf, openNode, tokenOf } from "../library/http-library.ts";

const DAY = 86_400_000;
const { signal: NEVER } = new AbortController();

// Here the backup's own process runs from the TypeScript sources.
vi.spyOn(process, "execArgv", "get").mockReturnValue(["--import", "tsx"]);

function scratch() {
  const folder = makeFolder("backups");
  onTestFinished(() => removeFolder(folder));
  return folder;
}

/** A real library, whose one member is the librarian Lib. */
async function start(database, config = {}) {
  const dataDir = scratch();
  const node = await openNode(database, { demo: false, dataDir, dailyBackups: 2, ...config });
  const link = await node.server.transact((work) => firstLibrarianLink(work, "http://localhost"));
  const librarian = node.visitor();
  await librarian.succeed(ACCOUNT_ROUTES.join, { token: tokenOf(link), ...credentialsOf("Lib") });
  const download = (init = {}) =>
    node.app.request(BACKUP_PATH, { method: "POST", headers: { cookie: librarian.cookie }, ...init });
  return { node, librarian, download, dataDir, folder: join(dataDir, "backups") };
}

async function membersAfterRestoring(file) {
  const location = { dataDir: scratch(), demo: false };
  await restore(location, file, { undo: false, openLibrary });
  const library = await openLibrary(location);
  onTestFinished(library.close);
  return library.db.selectFrom("members").select("name").execute();
}

onEachDatabase((fresh) => {
  test("each day gets one private backup that restores, and only the library's own oldest are pruned", async () => {
    const database = await fresh();
    const { node, librarian, download, folder, dataDir } = await start(database);
    const status = async () => (await librarian.succeed(OPERATOR_ROUTES.report)).backups;
    expect(await status()).toEqual({ keeps: 2, downloadable: true });
    const now = Date.now();
    const yesterdays = await node.backups.makeDaily(now - DAY, NEVER);
    expect(await node.backups.makeDaily(now - DAY, NEVER)).toBeUndefined();

    const ownOn = (day) => basename(yesterdays).replace(/\d{4}-\d\d-\d\d/, day);
    const kept = [
      "notes.txt",
      "daily-2001-01-01-00000000.backup",
      `${ownOn("2001-01-01")}.keep`,
      ownOn("2999-01-01"),
    ];
    for (const name of [...kept, ownOn("2001-01-01"), ownOn("2001-01-02")])
      writeFileSync(join(folder, name), "");
    const [abandoned, anotherNodes] = [".alexandria-unfinished-old", ".alexandria-unfinished-new"];
    for (const name of [abandoned, anotherNodes]) mkdirSync(join(folder, name));
    utimesSync(join(folder, abandoned), new Date(now - DAY), new Date(now - DAY));

    const todays = await node.backups.makeDaily(now, NEVER);
    expect(readdirSync(folder).sort()).toEqual(
      [...kept, anotherNodes, basename(yesterdays), basename(todays)].sort(),
    );
    const { mode, size, mtimeMs } = statSync(todays);
    expect([mode & 0o777, statSync(folder).mode & 0o777]).toEqual([0o600, 0o700]);
    expect((await status()).last).toEqual({ at: Math.round(mtimeMs), bytes: size });
    expect(await membersAfterRestoring(todays)).toEqual([{ name: "Lib" }]);

    // It seems as large as the free space, and takes none of it.
    const { bavail, bsize } = statfsSync(folder);
    truncateSync(todays, bavail * bsize);
    const tooFull = /The disk is too full: it has [\d,]+ MB free, and a backup needs [\d,]+ MB\./;
    await expect(node.backups.makeDaily(now + DAY, NEVER)).rejects.toThrow(tooFull);
    expect(readdirSync(folder)).toContain(basename(yesterdays));
    expect(await (await download()).text()).toMatch(tooFull);

    // Keeping fewer is how an operator makes room.
    const fewer = new Backups(node.db, configOf(database, { demo: false, dataDir, dailyBackups: 1 }));
    await expect(fewer.makeDaily(now + DAY, NEVER)).rejects.toThrow(tooFull);
    expect(readdirSync(folder).sort()).toEqual([...kept, basename(todays)].sort());
  });
});

test("where the folder cannot be written, an alert says so until it can, and a download still restores", async () => {
  const { node, download, folder } = await start(await freshDatabase("PostgreSQL"));
  writeFileSync(folder, "A file is in the folder's place.");
  const timer = new EventEmitter();
  const schedule = scheduleDailyBackups(node.backups, {
    log: createLog("silent"),
    onError: (error) => node.errors.push(error),
    wait(ms, signal) {
      timer.emit("set", ms);
      return once(timer, "ring", { signal });
    },
  });
  onTestFinished(schedule.stop);
  const heard = [];
  const check = createAlertCheck(
    node,
    new ErrorRates(),
    ({ status, text }) => heard.push(`${status}: ${text}`),
    schedule.problem,
  );
  async function ringAndCheck(now) {
    timer.emit("ring");
    const [nextWaitMs] = await once(timer, "set");
    await check(now);
    return nextWaitMs;
  }
  expect(await ringAndCheck(0)).toBe(15 * 60_000);
  expect(heard).toEqual([`firing: The daily backup failed. ${folder} cannot be written (EEXIST).`]);

  const response = await download();
  const bytes = Buffer.from(await response.arrayBuffer());
  expect(response.headers.get("content-length")).toBe(`${bytes.length}`);
  const file = join(scratch(), "downloaded.backup");
  writeFileSync(file, bytes);
  expect(await membersAfterRestoring(file)).toEqual([{ name: "Lib" }]);
  truncateSync(file, bytes.length - 4096);
  await expect(membersAfterRestoring(file)).rejects.toThrow("is damaged");

  removeFolder(folder);
  expect(await ringAndCheck(DAY)).toBe(60_000);
  expect(heard[1]).toMatch(/^cleared/);
  expect(readdirSync(folder)).toHaveLength(1);
});

test("a backup that fails or is stopped leaves no file, and a download then answers with the reason", async () => {
  const { node, download, folder } = await start(await freshDatabase("SQLite"));
  const stopping = new AbortController();
  const stopped = node.backups.makeDaily(Date.now(), stopping.signal).catch((error) => error.name);
  await expect.poll(() => readdirSync(folder), { interval: 5 }).toHaveLength(1);
  stopping.abort();
  expect(await stopped).toBe("AbortError");

  const abandoned = join(folder, ".alexandria-unfinished-old");
  mkdirSync(abandoned);
  utimesSync(abandoned, 0, 0);
  await sql`alter table former_cards rename to mislaid`.execute(node.db);
  const responses = await Promise.all([download(), download()]);
  expect(responses.map(({ status }) => status).sort()).toEqual([429, 503]);
  const failed = responses.find(({ status }) => status === 503);
  expect((await failed.json()).error.reason).toBe("No backup was made. The copy failed (SQLITE_ERROR).");
  expect(readdirSync(folder)).toEqual([]);
});

test("with none to keep no daily backup is made, and a demo gives none out", async () => {
  const node = await openNode(await freshDatabase("SQLite"), { dailyBackups: 0 });
  expect(await node.backups.makeDaily(Date.now(), NEVER)).toBeUndefined();
  const librarian = await node.demoUser("librarian");
  const refused = await librarian.call({ method: "POST", path: BACKUP_PATH }, {});
  expect(refused).toMatchObject({ status: 403, body: { error: { code: "demo" } } });
  expect((await librarian.succeed(OPERATOR_ROUTES.report)).backups).toEqual({
    keeps: 0,
    downloadable: false,
  });
});
