import { expect, test } from "vitest";
import { startOfDay } from "../../../shared/library/calendar.ts";
import { dueDay, nextOpenDay, renewedDueDay } from "../../../shared/library/due-days.ts";

test("a due day is counted from the library's day, not from UTC's", () => {
  const time = Date.parse("2031-03-01T11:30:00Z");
  expect(dueDay(time, { timeZone: "Pacific/Auckland", loanDays: 21 })).toBe("2031-03-23");
  expect(dueDay(time, { timeZone: "America/Los_Angeles", loanDays: 21 })).toBe("2031-03-22");
});

test("a renewal counts from the due day, or from today once that has passed", () => {
  const [time, period] = [Date.parse("2031-03-10T12:00:00Z"), { timeZone: "UTC", loanDays: 7 }];
  expect(renewedDueDay("2031-03-12", time, period)).toBe("2031-03-19");
  expect(renewedDueDay("2031-03-01", time, period)).toBe("2031-03-17");
});

test.each([
  ["2021-07-01", "Europe/London", "2021-06-30T23:00:00.000Z"],
  ["2021-07-01", "Pacific/Kiritimati", "2021-06-30T10:00:00.000Z"],
  // The clocks went forward at midnight, so this day began at one o'clock.
  ["2018-11-04", "America/Sao_Paulo", "2018-11-04T03:00:00.000Z"],
])("%s starts in %s at %s", (day, timeZone, start) => {
  expect(new Date(startOfDay(day, timeZone)).toISOString()).toBe(start);
});

test("the next open day is past weekends and closures that touch or overlap", () => {
  const closures = [
    { from: "2031-04-14", to: "2031-04-16" },
    { from: "2031-04-07", to: "2031-04-11" },
    { from: "2031-04-15", to: "2031-04-18" },
  ];
  expect(nextOpenDay("2031-04-04", { closedWeekdays: [0, 6], closures })).toBe("2031-04-04");
  expect(nextOpenDay("2031-04-05", { closedWeekdays: [0, 6], closures })).toBe("2031-04-21");
});

test("a calendar with no open day leaves a day where it is", () => {
  expect(nextOpenDay("2031-04-05", { closedWeekdays: [0, 1, 2, 3, 4, 5, 6] })).toBe("2031-04-05");
  expect(nextOpenDay("2031-04-05", { closures: [{ from: "2031-01-01", to: "9999-12-31" }] })).toBe(
    "2031-04-05",
  );
});
