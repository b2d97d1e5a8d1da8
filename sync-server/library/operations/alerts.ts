import type { Alert } from "../../../shared/library/operator.ts";
import { emailOutage } from "../features/email/email-status.ts";
import { probeDatabase, withinDeadline } from "./database-health.ts";
import { type ErrorRates, RECURRENCES, WINDOW_MINUTES } from "./error-rates.ts";
import { Heartbeat } from "./heartbeat.ts";
import type { WatchedLibrary } from "./watched-library.ts";

export interface AlertChange extends Alert {
  status: "firing" | "cleared";
}

export const CHECK_EVERY_MS = 5000;
/** An alert clears once no node has seen its cause for this long, so that it does not flap. */
const CLEAR_AFTER_MS = 3 * CHECK_EVERY_MS;
const OVERDUE_MINUTES = 5;
/** A server that was switched off overnight starts with overdue work, and is given this long to do it. */
const CATCH_UP_MS = 60_000;
/** A restart of the database takes less, and needs no one. */
const OUTAGE_MS = 30_000;

/** The text of each alert that has cause now, by its id. */
async function findCauses(
  { db, server }: WatchedLibrary,
  rates: ErrorRates,
  now: number,
): Promise<Map<string, string>> {
  const { errorQueue, overdueMs } = await server.stats();
  const causes = new Map<string, string>();
  if (errorQueue > 0) {
    const held = errorQueue === 1 ? "1 change" : `${errorQueue} changes`;
    causes.set("error-queue", `The error queue holds ${held} to retry or discard.`);
  }
  if (overdueMs > OVERDUE_MINUTES * 60_000) {
    const text = `Scheduled work, such as holds and reminders, is over ${OVERDUE_MINUTES} minutes late.`;
    causes.set("deferred-overdue", text);
  }
  const outage = await emailOutage(db);
  if (outage) causes.set("email", `Email is waiting, and will be tried again. ${outage}`);
  for (const signature of rates.recurring(now)) {
    const text = `One error has occurred ${RECURRENCES} times within ${WINDOW_MINUTES} minutes: ${signature}.`;
    causes.set(`recurring-error: ${signature}`, text);
  }
  return causes;
}

/** Of all the nodes, only the one that inserts an alert's row, or deletes it, announces that. */
async function record(
  { db }: WatchedLibrary,
  causes: Map<string, string>,
  now: number,
  announce: (change: AlertChange) => void,
): Promise<void> {
  for (const [id, text] of causes) {
    const row = { id, text, since: now, seen_at: now };
    const insert = db.insertInto("alerts").values(row);
    if (
      await insert
        .onConflict((conflict) => conflict.doNothing())
        .returning("id")
        .executeTakeFirst()
    ) {
      announce({ status: "firing", id, text, since: now });
    } else await db.updateTable("alerts").set({ text, seen_at: now }).where("id", "=", id).execute();
  }
  // Read first, so that an idle library takes no write lock.
  const quiet = ["seen_at", "<", now - CLEAR_AFTER_MS] as const;
  if (
    !(await db
      .selectFrom("alerts")
      .select("id")
      .where(...quiet)
      .executeTakeFirst())
  )
    return;
  const cleared = await db
    .deleteFrom("alerts")
    .where(...quiet)
    .returning(["id", "text", "since"])
    .execute();
  for (const alert of cleared) announce({ status: "cleared", ...alert });
}

/** Gives the check that a node runs every few seconds. It throws where the database fails or is silent. */
export function createAlertCheck(
  library: WatchedLibrary,
  rates: ErrorRates,
  announce: (change: AlertChange) => void,
  backupProblem: () => string | undefined = () => undefined,
): (now: number) => Promise<void> {
  // With no database to agree through, each node speaks for itself.
  const unreachable = { id: "database", text: "The server cannot use its database." };
  let outage: { since: number; announced: boolean } | undefined;
  let runningSince: number | undefined;
  const writeTrial = new Heartbeat(library.db);

  async function lookForCauses(now: number, isCatchingUp: boolean): Promise<void> {
    await probeDatabase(library.db);
    // A full disk still answers reads, so an outage is over only once a row has been written.
    if (outage) {
      await writeTrial.beat();
      await writeTrial.end();
    }
    const causes = await findCauses(library, rates, now);
    const problem = backupProblem();
    if (problem) causes.set("backup", `The daily backup failed. ${problem}`);
    if (isCatchingUp) causes.delete("deferred-overdue");
    await record(library, causes, now, announce);
  }

  return async (now) => {
    runningSince ??= now;
    // An outage explains the errors that came with it.
    if (outage) rates.clear();
    try {
      await withinDeadline(lookForCauses(now, now - runningSince < CATCH_UP_MS));
    } catch (error) {
      runningSince = undefined;
      outage ??= { since: now, announced: false };
      if (!outage.announced && now - outage.since >= OUTAGE_MS) {
        outage.announced = true;
        announce({ status: "firing", ...unreachable, since: outage.since });
      }
      throw error;
    }
    if (outage?.announced) announce({ status: "cleared", ...unreachable, since: outage.since });
    outage = undefined;
  };
}
