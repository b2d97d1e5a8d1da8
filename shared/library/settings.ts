import * as v from "valibot";
import { command, event, predict, query } from "../bus/index.ts";
import { isTimeZone } from "./calendar.ts";
import { Day, Id, requiredText, text, wholeNumber, withChanges } from "./fields.ts";

export const SETTINGS_TOPIC = "settings";

/** 0 is Sunday, as for `Date`. */
export const Weekday = wholeNumber(0, 6);

/** A run of days on which the library is closed, such as a holiday. It includes `from` and `to`. */
export const Closure = v.object({ id: Id, name: requiredText(60), from: Day, to: Day });
export type Closure = v.InferOutput<typeof Closure>;

const GeneralSettings = v.object({
  name: requiredText(80),
  announcement: text(1000),
  /** The countries that the library serves. With none, it serves all. */
  countries: v.pipe(
    v.array(v.pipe(v.string(), v.regex(/^[A-Z]{2}$/, "Name a country by two capitals, as in GB."))),
    v.maxLength(250),
  ),
  queueLimit: wholeNumber(1, 1000),
  timeZone: requiredText(64),
  currency: v.pipe(v.string(), v.regex(/^[A-Z]{3}$/, "Name a currency by three capitals, as in EUR.")),
  loanDays: wholeNumber(1, 365),
  /** How often members may renew a loan themselves. */
  renewalLimit: wholeNumber(0, 99),
  holdDays: wholeNumber(1, 90),
  signUpOpen: v.boolean(),
  /** The plan that a member who signs up gets. */
  defaultPlanId: Id,
  /** Whether the server may send ISBNs to Open Library. */
  isbnLookup: v.optional(v.boolean()),
  /** Whether anyone may search the catalogue without signing in. */
  publicCatalogue: v.optional(v.boolean()),
});

export const Settings = v.object({
  ...GeneralSettings.entries,
  // These have commands of their own, in closed-days.ts.
  closedWeekdays: v.optional(v.array(Weekday)),
  closures: v.optional(v.array(Closure)),
});
export type Settings = v.InferOutput<typeof Settings>;

const SettingsChanges = v.partial(
  v.object({
    ...GeneralSettings.entries,
    timeZone: v.pipe(requiredText(64), v.check(isTimeZone, "Name a time zone, as in Europe/Lisbon.")),
  }),
);

export const LibrarySettings = query("LibrarySettings", { response: Settings });

/** Carries only the fields that were changed, so that two librarians' edits both stay. */
export const ChangeSettings = command("ChangeSettings", {
  input: v.object({ changes: SettingsChanges }),
  affects: ({ changes }) => [predict(LibrarySettings(), (settings) => withChanges(settings, changes))],
});

/** Published on the settings topic. */
export const SettingsChanged = event("SettingsChanged", {
  input: v.object({ changes: v.partial(Settings) }),
});
