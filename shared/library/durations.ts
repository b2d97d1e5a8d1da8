export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
/** Not always a day of the calendar, where clocks change. */
export const DAY_MS = 24 * HOUR_MS;
