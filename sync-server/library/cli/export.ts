import { createWriteStream, fchmodSync, fstatSync, openSync } from "node:fs";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Argument, type Command } from "commander";
import { EXPORTS, type ExportKind } from "../../../shared/library/export/exports.ts";
import { UsageError } from "../usage-error.ts";
import { type Flags, libraryVerb } from "./config.ts";
import { withLibrary } from "./with-library.ts";

/** Members and loans are personal data, so their file is its owner's alone, even one that was there before. */
function openOutput(file: string, kind: ExportKind): Writable {
  if (kind === "catalogue") return createWriteStream(file);
  const fd = openSync(file, "w", 0o600);
  const found = fstatSync(fd);
  try {
    if (found.isFile() && found.mode & 0o077) fchmodSync(fd, 0o600);
  } catch (error) {
    // Some disks keep no modes, such as a memory stick.
    console.error(`alexandria: Other users may read ${file} (${(error as NodeJS.ErrnoException).code}).`);
  }
  return createWriteStream(file, { fd });
}

export function addExportVerb(program: Command): void {
  libraryVerb(program, "export")
    .description("print the catalogue, the members or the loans as CSV")
    .addArgument(new Argument("[what]").choices(EXPORTS).default("catalogue"))
    .option("-o, --output <file>", "write to a file instead")
    .action((kind: ExportKind, flags: Flags & { output?: string }) =>
      withLibrary(flags, async ({ db }) => {
        const { exportCsv } = await import("../export/export-csv.ts");
        const { output } = flags;
        try {
          await pipeline(exportCsv(db, kind), output ? openOutput(output, kind) : process.stdout);
        } catch (error) {
          const { code, syscall, message } = error as NodeJS.ErrnoException;
          if (syscall !== "open" && syscall !== "write") throw error;
          // The reader of a pipe, such as `head`, has seen enough.
          if (code !== "EPIPE")
            throw new UsageError(`${output ?? "The output"} cannot be written (${message}).`);
        }
      }),
    );
}
