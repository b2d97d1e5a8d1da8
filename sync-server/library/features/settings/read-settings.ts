import type { Kysely } from "kysely";
import type { Settings } from "../../../../shared/library/settings.ts";
import type { Tables } from "../../database/tables.ts";

export const DEFAULT_SETTINGS: Settings = {
  name: "Alexandria",
  announcement: "",
  countries: [],
  queueLimit: 100,
  timeZone: "UTC",
  currency: "EUR",
  loanDays: 21,
  renewalLimit: 2,
  holdDays: 7,
  signUpOpen: true,
  defaultPlanId: "standard",
  isbnLookup: false,
  publicCatalogue: false,
  closedWeekdays: [],
  closures: [],
};

export async function readSettings(db: Kysely<Tables>): Promise<Settings> {
  const rows = await db.selectFrom("settings").selectAll().execute();
  return {
    ...DEFAULT_SETTINGS,
    ...Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value)])),
  };
}
