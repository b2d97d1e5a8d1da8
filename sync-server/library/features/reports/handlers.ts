import { LoanReport, RecountReports } from "../../../../shared/library/reports.ts";
import { SETTINGS_TOPIC } from "../../../../shared/library/settings.ts";
import { answer, consume } from "../app.ts";
import { makeReport } from "./make-report.ts";

export const RECOUNTS = "reports";

export const reportHandlers = [
  // It reads every loan of its period, so it does not depend on `Loans`. The bus still asks again after each of its
  // reader's own commands, and `shared` has those reuse one count for a minute.
  answer(LoanReport, ({ period }, { db, now }) => makeReport(db, period, now), {
    dependsOn: [RECOUNTS, SETTINGS_TOPIC],
    shared: true,
  }),
  consume(RecountReports, (_input, { refresh }) => refresh({ topic: RECOUNTS })),
];
