import { Readable } from "node:stream";
import { Hono } from "hono";
import { BACKUP_PATH } from "../../../shared/library/operator.ts";
import { HttpError } from "../accounts/http-error.ts";
import { timeStamp } from "../backup/backup-file.ts";
import { BackupFailed } from "../backup/in-background.ts";
import type { ServedLibrary } from "./served-library.ts";

export function backupRoutes({ accounts, backups, demo }: ServedLibrary): Hono {
  let isMaking = false;

  return new Hono().post(BACKUP_PATH, async (context) => {
    const { raw: request } = context.req;
    await accounts.require(request, "operations/backup");
    if (demo) {
      const reason = "Anyone can be a demo's librarian, so a demo gives out no backup.";
      throw new HttpError(403, { code: "demo", reason });
    }
    if (isMaking) {
      throw new HttpError(429, {
        code: "busy",
        reason: "A backup is being made already. Try again shortly.",
      });
    }
    isMaking = true;
    try {
      const file = await backups.openFresh(request.signal);
      const { size } = await file.stat();
      const bytes = file.createReadStream({ signal: request.signal });
      return context.body(Readable.toWeb(bytes) as ReadableStream, 200, {
        "content-type": "application/octet-stream",
        // By this, a browser or a proxy knows a download that was cut short.
        "content-length": `${size}`,
        "content-disposition": `attachment; filename="alexandria-${timeStamp()}.backup"`,
      });
    } catch (error) {
      if (!(error instanceof BackupFailed) && !request.signal.aborted) throw error;
      throw new HttpError(503, {
        code: "backup-failed",
        reason: `No backup was made. ${(error as Error).message}`,
      });
    } finally {
      isMaking = false;
    }
  });
}
