import { constants, setPriority } from "node:os";
import { UsageError } from "../usage-error.ts";
import { backUp } from "./back-up.ts";
import type { BackupOrder, BackupReply } from "./in-background.ts";

// The other end of in-background.ts: it takes one order, and replies once.

async function carryOut({ location, file }: BackupOrder): Promise<BackupReply> {
  try {
    await backUp(location, file);
    return {};
  } catch (error) {
    // Another error's message may quote a row.
    const { code, name, message } = error as NodeJS.ErrnoException;
    return { problem: error instanceof UsageError ? message : `The copy failed (${code ?? name}).` };
  }
}

try {
  setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // The server already runs at a lower priority than this.
}
process.once("disconnect", () => process.exit());
process.once("message", async (order: BackupOrder) => {
  process.send?.(await carryOut(order), () => process.exit());
});
