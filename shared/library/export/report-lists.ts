export const REPORT_LISTS = [
  "months",
  "groups",
  "most-borrowed",
  "never-borrowed",
  "active-members",
] as const;
export type ReportList = (typeof REPORT_LISTS)[number];

/** A GET with `?from=2031-01-01&to=2031-12-31` gives the whole list as CSV. */
export function reportPath(list: ReportList): string {
  return `/api/export/reports/${list}.csv`;
}

/** What the screen and the files call the loans that have no row of their own. */
export const REPORT_LABELS = {
  noGroup: "No group",
  erasedMembers: "Erased members",
  removedTitles: "Titles not in the catalogue",
};
