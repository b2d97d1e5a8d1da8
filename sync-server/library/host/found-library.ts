import { randomBytes } from "node:crypto";
import { DEMO_ACCOUNTS, ensureDemoAccount } from "../accounts/demo-accounts.ts";
import type { Tables } from "../database/tables.ts";
import { stockDemo } from "../demo/stock-demo.ts";
import type { Work } from "../features/app.ts";
import { DEFAULT_SETTINGS } from "../features/settings/read-settings.ts";

/** Marks an empty database as a demo or a real library, for good, and gives it what it starts with. */
export async function foundLibrary(work: Work, kind: Tables["library"]["kind"]): Promise<void> {
  const founded = await work.db
    .insertInto("library")
    .values({ id: 1, kind, secret: randomBytes(32).toString("base64url"), access_changes: 0 })
    .onConflict((conflict) => conflict.doNothing())
    .returning("id")
    .executeTakeFirst();
  if (!founded) return;

  const { plans, settings } = work.session;
  await plans.save({ id: DEFAULT_SETTINGS.defaultPlanId, name: "Standard", booksAllowed: 5, monthlyCost: 0 });
  await settings.change({ timeZone: new Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC" });
  if (kind === "demo") {
    await stockDemo(work, DEMO_ACCOUNTS);
    await ensureDemoAccount(work, "member");
  }
}
