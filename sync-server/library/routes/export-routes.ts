import { Readable } from "node:stream";
import { type Context, Hono } from "hono";
import * as v from "valibot";
import { EXPORTS, exportPath, MARCXML_EXPORT_PATH } from "../../../shared/library/export/exports.ts";
import { REPORT_LISTS, reportPath } from "../../../shared/library/export/report-lists.ts";
import { Days } from "../../../shared/library/reports.ts";
import { HttpError } from "../accounts/http-error.ts";
import { exportCsv, writeCsv } from "../export/export-csv.ts";
import { exportMarcXml } from "../export/export-marcxml.ts";
import { reportSheet } from "../export/report-sheets.ts";
import { periodOf } from "../features/reports/periods.ts";
import { readSettings } from "../features/settings/read-settings.ts";
import type { ServedLibrary } from "./served-library.ts";

export function exportRoutes({ db, accounts }: ServedLibrary): Hono {
  const app = new Hono();
  for (const kind of EXPORTS) {
    app.get(exportPath(kind), async (context) => {
      await accounts.require(context.req.raw, `${kind}/export`);
      return download(context, exportCsv(db, kind), { name: `${kind}.csv`, type: "text/csv" });
    });
  }
  for (const list of REPORT_LISTS) {
    app.get(reportPath(list), async (context) => {
      await accounts.require(context.req.raw, "reports/read");
      const days = v.safeParse(Days, context.req.query());
      if (!days.success)
        throw new HttpError(400, {
          code: "invalid",
          reason: "Give two days, as ?from=2031-01-01&to=2031-12-31.",
        });
      const period = periodOf(days.output, (await readSettings(db)).timeZone);
      const name = `${list}-${period.from}-to-${period.to}.csv`;
      return download(context, writeCsv(db, reportSheet(list, period)), { name, type: "text/csv" });
    });
  }
  return app.get(MARCXML_EXPORT_PATH, async (context) => {
    await accounts.require(context.req.raw, "catalogue/export");
    return download(context, exportMarcXml(db), { name: "catalogue.xml", type: "application/marcxml+xml" });
  });
}

function download(
  context: Context,
  text: AsyncIterable<string>,
  file: { name: string; type: string },
): Response {
  const bytes = Readable.from(text, { objectMode: false });
  return context.body(Readable.toWeb(bytes) as ReadableStream, 200, {
    "content-type": `${file.type}; charset=utf-8`,
    "content-disposition": `attachment; filename="${file.name}"`,
  });
}
