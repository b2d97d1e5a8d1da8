import * as v from "valibot";
import { command, query } from "../bus/index.ts";
import { Book } from "./catalogue.ts";
import { Day } from "./fields.ts";

/** The server turns these into days, so that the report which a device cached yesterday is found offline today. */
export const PRESETS = [
  "last-12-months",
  "this-month",
  "last-month",
  "this-year",
  "last-year",
  "all",
] as const;
export type Preset = (typeof PRESETS)[number];

/** Both days are included. */
export const Days = v.object({ from: Day, to: Day });
export type Days = v.InferOutput<typeof Days>;

const loans = v.number();

export const Report = v.object({
  ...Days.entries,
  /** By the server's clock. */
  countedAt: v.number(),
  loans,
  /** Each `month` is as `2031-04`. */
  months: v.array(v.object({ month: v.string(), loans })),
  /** This list and those below it hold only their first rows. */
  groups: v.array(v.object({ name: v.string(), loans })),
  mostBorrowed: v.array(v.object({ ...Book.entries, loans })),
  neverBorrowed: v.array(Book),
  /** With no names, so that a cached report says nothing of someone who has since been erased. */
  mostActive: v.array(v.object({ id: v.string(), loans })),
  titles: v.number(),
  titlesBorrowed: v.number(),
  activeMembers: v.number(),
  loansWithNoGroup: loans,
  loansOfErasedMembers: loans,
  loansOfRemovedTitles: loans,
});
export type Report = v.InferOutput<typeof Report>;

/** It does not follow the desk. It is counted when it is opened, and at `RecountReports`. */
export const LoanReport = query("LoanReport", {
  input: v.object({ period: v.union([v.picklist(PRESETS), Days]) }),
  response: Report,
});

export const RecountReports = command("RecountReports");
