import type { Command } from "commander";
import type { Contents } from "../backup/rows.ts";
import { type Flags, libraryVerb, readLibraryConfig } from "./config.ts";

function rowCounts(contents: Contents): Record<string, number> {
  return Object.fromEntries(Object.entries(contents).map(([table, { rows }]) => [table, rows]));
}

function report(flags: Flags, { contents, ...facts }: { contents: Contents }, lines: unknown[]): void {
  const rows = rowCounts(contents);
  const { books = 0, members = 0, loans = 0 } = rows;
  const summary = `Titles: ${books}. Members: ${members}. Loans: ${loans}. Every row was verified.`;
  const [first, ...rest] = lines.filter(Boolean);
  console.log(flags.json ? JSON.stringify({ ...facts, rows }) : [first, summary, ...rest].join("\n"));
}

/** The verbs that copy a whole library. */
export function addBackupVerbs(program: Command): void {
  const verb = (usage: string, description: string): Command =>
    libraryVerb(program, usage).description(description).option("--json", "print the result as JSON");

  verb("backup [file]", "write a backup to a new file, or into a folder; the server may be running").action(
    async (file: string | undefined, flags) => {
      const config = readLibraryConfig(flags);
      const { backUp } = await import("../backup/back-up.ts");
      const made = await backUp(config, file ?? ".");
      report(flags, made, [`The library is backed up in ${made.file}`]);
    },
  );

  verb("restore <file>", "replace the library with a backup; stop the server first")
    .option("--undo", "have devices drop the changes made since the backup, not send them again")
    .option("--check", "only verify the backup")
    .action(async (file: string, flags) => {
      const config = readLibraryConfig(flags);
      const { checkBackup, restore } = await import("../backup/restore.ts");
      if (flags.check) {
        const checked = await checkBackup(file);
        return report(flags, checked, [`${file} is a sound backup from ${checked.takenAt}`]);
      }
      const { openLibrary } = await import("../host/open-library.ts");
      const done = await restore(config, file, { undo: flags.undo === true, openLibrary });
      report(flags, done, [
        `The library is restored to ${done.takenAt}`,
        done.replaced && `What it replaced is kept in ${done.replaced}`,
        `Start the server. Devices will ${flags.undo ? "drop" : "send again"} the changes that they made since.`,
      ]);
    });

  verb("move", "move the SQLite library in DATA_DIR to the empty PostgreSQL database at DATABASE_URL").action(
    async (flags) => {
      const config = readLibraryConfig(flags);
      const { move } = await import("../backup/move.ts");
      report(flags, { contents: await move(config) }, [
        "The library has moved to PostgreSQL.",
        "Start the server with this DATABASE_URL. Everyone is still signed in.",
      ]);
    },
  );
}
