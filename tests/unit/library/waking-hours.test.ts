import { expect, test } from "vitest";
import { nextWakingTime } from "../../../sync-server/library/features/notices/waking-hours.ts";

test.each([
  ["by day goes at once", "Europe/London", "2031-01-10T20:59:59Z", "2031-01-10T20:59:59Z"],
  ["at eight goes at once", "Europe/London", "2031-01-10T08:00:00Z", "2031-01-10T08:00:00Z"],
  ["at midnight waits for eight", "Asia/Kathmandu", "2031-01-10T00:00+05:45", "2031-01-10T08:00+05:45"],
  [
    "at nine at night waits for the next day",
    "Asia/Tokyo",
    "2031-12-31T21:00+09:00",
    "2032-01-01T08:00+09:00",
  ],
  [
    "before clocks go forward waits for eight",
    "Europe/London",
    "2031-03-30T00:00Z",
    "2031-03-30T08:00+01:00",
  ],
  ["before clocks go back waits for eight", "Europe/London", "2031-10-26T00:00+01:00", "2031-10-26T08:00Z"],
  [
    "before half an hour's change too",
    "Australia/Lord_Howe",
    "2031-10-05T00:00+10:30",
    "2031-10-05T08:00+11:00",
  ],
])("a message made %s", (_name, timeZone, made, sent) => {
  expect(nextWakingTime(Date.parse(made), timeZone)).toBe(Date.parse(sent));
});
