import { createHash } from "node:crypto";
import { type FileHandle, mkdir, mkdtemp, open, readdir, rm, stat, statfs } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Kysely, sql } from "kysely";
import { dayAt } from "../../../shared/library/calendar.ts";
import type { BackupStatus } from "../../../shared/library/operator.ts";
import { type LibraryLocation, sqliteFile } from "../database/open-database.ts";
import type { Tables } from "../database/tables.ts";
import { readSettings } from "../features/settings/read-settings.ts";
import { putInPlace } from "./backup-file.ts";
import { BackupFailed, backUpInBackground } from "./in-background.ts";

export interface BackupConfig extends LibraryLocation {
  /** How many daily backups to keep. With none, none is made and none is deleted. */
  dailyBackups?: number;
}

/** The start of the name of a folder in which a backup is being written. */
const UNFINISHED = ".alexandria-unfinished-";
/** Before this, it may be another node's work. */
const ABANDONED_AFTER_MS = 6 * 3_600_000;
/** The copy and its log take twice the library's size, and the library itself must still be able to grow. */
const ROOM_NEEDED = 3;

async function sizeOf(file: string): Promise<number> {
  return (await stat(file).catch(() => undefined))?.size ?? 0;
}

async function removeAll(files: string[]): Promise<void> {
  for (const file of files) await rm(file, { force: true });
}

function megabytes(bytes: number): string {
  return `${Math.round(bytes / 1e6).toLocaleString("en")} MB`;
}

/** The backups that a running server makes. The folder is their only record, so it holds through a restore. */
export class Backups {
  readonly #db: Kysely<Tables>;
  readonly #config: BackupConfig;

  constructor(db: Kysely<Tables>, config: BackupConfig) {
    this.#db = db;
    this.#config = config;
  }

  get #folder(): string {
    return join(this.#config.dataDir, "backups");
  }

  async status(now: number): Promise<BackupStatus> {
    const { dailyBackups: keeps = 0, demo } = this.#config;
    const [newest] = keeps > 0 ? (await this.#dailyFiles(now)).present : [];
    const found = newest && (await stat(newest).catch(() => undefined));
    const last = found ? { at: Math.round(found.mtimeMs), bytes: found.size } : undefined;
    return { keeps, last, downloadable: !demo };
  }

  /** Makes the day's backup unless it is there, and only then drops the oldest. Gives the file if it made one. */
  async makeDaily(now: number, signal: AbortSignal): Promise<string | undefined> {
    const { dailyBackups = 0 } = this.#config;
    if (dailyBackups === 0) return undefined;
    const { todays, present } = await this.#dailyFiles(now);
    if (present.includes(todays)) return undefined;
    try {
      // Before the new one, so that keeping fewer makes room on a disk that is too full for it.
      await removeAll(present.slice(dailyBackups));
      const workFolder = await this.#makeWorkFolder(now);
      try {
        putInPlace(await this.#write(workFolder, now, signal), todays);
      } finally {
        await rm(workFolder, { recursive: true, force: true });
      }
      await removeAll(present.slice(dailyBackups - 1));
      return todays;
    } catch (error) {
      const { syscall, code } = error as NodeJS.ErrnoException;
      throw syscall ? new BackupFailed(`${this.#folder} cannot be written (${code}).`) : error;
    }
  }

  /** A whole, verified backup of this moment. It has no name on the disk, so closing it is all that it needs. */
  async openFresh(signal: AbortSignal): Promise<FileHandle> {
    const now = Date.now();
    const workFolder = await this.#makeWorkFolder(now)
      .catch(() => mkdtemp(join(tmpdir(), UNFINISHED)))
      .catch(({ code }: NodeJS.ErrnoException) => {
        throw new BackupFailed(
          `The server can write in neither DATA_DIR nor its temporary folder (${code}).`,
        );
      });
    try {
      return await open(await this.#write(workFolder, now, signal));
    } finally {
      // Windows may keep a folder while a file in it is open. It then goes as an abandoned one.
      await rm(workFolder, { recursive: true, force: true }).catch(() => {});
    }
  }

  async #librarySize(now: number): Promise<number> {
    const [newest = ""] = (await this.#dailyFiles(now)).present;
    const lastSize = await sizeOf(newest);
    if (!this.#config.databaseUrl) return Math.max(lastSize, await sizeOf(sqliteFile(this.#config)));
    if (lastSize > 0) return lastSize;
    // Only for want of a backup to go by, since it counts dead rows too.
    const { rows } = await sql<{ size: number }>`select pg_database_size(current_database()) as size`.execute(
      this.#db,
    );
    return Number(rows[0]?.size);
  }

  async #write(workFolder: string, now: number, signal: AbortSignal): Promise<string> {
    const { bavail, bsize } = await statfs(workFolder);
    const [free, needed] = [bavail * bsize, (await this.#librarySize(now)) * ROOM_NEEDED];
    if (free < needed) {
      throw new BackupFailed(
        `The disk is too full: it has ${megabytes(free)} free, and a backup needs ${megabytes(needed)}.`,
      );
    }
    const { dataDir, databaseUrl, demo } = this.#config;
    const file = join(workFolder, "library.backup");
    await backUpInBackground({ location: { dataDir, databaseUrl, demo }, file }, signal);
    return file;
  }

  async #makeWorkFolder(now: number): Promise<string> {
    await this.#dropAbandoned(now);
    await mkdir(this.#folder, { recursive: true, mode: 0o700 });
    return mkdtemp(join(this.#folder, UNFINISHED));
  }

  #names(): Promise<string[]> {
    return readdir(this.#folder).catch(() => []);
  }

  /** `present` is newest first. It leaves out any from a clock that ran ahead, which would crowd out the rest. */
  async #dailyFiles(now: number): Promise<{ todays: string; present: string[] }> {
    const { secret } = await this.#db.selectFrom("library").select("secret").executeTakeFirstOrThrow();
    // Two libraries on PostgreSQL may have one DATA_DIR.
    const library = createHash("sha256").update(secret).digest("hex").slice(0, 8);
    const todays = `daily-${dayAt(now, (await readSettings(this.#db)).timeZone)}-${library}.backup`;
    const own = new RegExp(`^daily-\\d{4}-\\d\\d-\\d\\d-${library}\\.backup$`);
    const present = (await this.#names()).filter((name) => own.test(name) && name <= todays);
    const pathOf = (name: string): string => join(this.#folder, name);
    return { todays: pathOf(todays), present: present.sort().reverse().map(pathOf) };
  }

  /** What a server left when it was killed in the middle of a backup. */
  async #dropAbandoned(now: number): Promise<void> {
    for (const name of (await this.#names()).filter((each) => each.startsWith(UNFINISHED))) {
      const folder = join(this.#folder, name);
      const changedAt = (await stat(folder).catch(() => undefined))?.mtimeMs ?? now;
      if (now - changedAt > ABANDONED_AFTER_MS) await rm(folder, { recursive: true, force: true });
    }
  }
}
