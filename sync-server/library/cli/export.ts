import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { Argument, type Command } from "commander";
import { EXPORTS, type ExportKind } from "../../../shared/library/export/exports.ts";
import { UsageError } from "../usage-error.ts";
import { type Flags, libraryVerb } from "./config.ts";
import { withLibrary } from "./with-library.ts";

export function addExportVerb(program: Command): void {
  libraryVerb(program, "export")
    .description("print the catalogue, the members or the loans as CSV")
    .addArgument(new Argument("[what]").choices(EXPORTS).default("catalogue"))
    .option("-o, --output <file>", "write to a file instead")
    .action((kind: ExportKind, flags: Flags & { output?: string }) =>
      withLibrary(flags, async ({ db }) => {
        const { exportCsv } = await import("../export/export-csv.ts");
        const { output } = flags;
        // Members and loans are personal data, so their file is its owner's alone.
        const mode = kind === "catalogue" ? 0o666 : 0o600;
        try {
          await pipeline(exportCsv(db, kind), output ? createWriteStream(output, { mode }) : process.stdout);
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
