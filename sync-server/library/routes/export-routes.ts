import { Readable } from "node:stream";
import { Hono } from "hono";
import { EXPORTS, exportPath } from "../../../shared/library/export/exports.ts";
import { exportCsv } from "../export/export-csv.ts";
import type { ServedLibrary } from "./served-library.ts";

export function exportRoutes({ db, accounts }: ServedLibrary): Hono {
  const app = new Hono();
  for (const kind of EXPORTS) {
    app.get(exportPath(kind), async (context) => {
      await accounts.require(context.req.raw, `${kind}/export`);
      const bytes = Readable.from(exportCsv(db, kind), { objectMode: false });
      return context.body(Readable.toWeb(bytes) as ReadableStream, 200, {
        "content-type": "text/csv; charset=utf-8",
        "content-disposition": `attachment; filename="${kind}.csv"`,
      });
    });
  }
  return app;
}
