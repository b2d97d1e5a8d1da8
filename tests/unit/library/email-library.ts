import { EventEmitter, once } from "node:events";
import { sql } from "kysely";
import { onTestFinished } from "vitest";
import { EditMember } from "../../../shared/library/members.ts";
import { addLink } from "../../../sync-server/library/accounts/links.ts";
import { readSmtpConfig } from "../../../sync-server/library/cli/smtp-config.ts";
import { defineLibrary } from "../../../sync-server/library/features/definition.ts";
import { SendNextEmail } from "../../../sync-server/library/features/email/outbox.ts";
import { switchEmail } from "../../../sync-server/library/features/email/sending-queue.ts";
import { startSmtp } from "../../support/smtp-mock.ts";
import { startLibrary } from "./test-library.ts";

export const ORIGIN = "https://library.example";

/** A mail server, and what a library needs to send through it. */
export async function startMail() {
  const mail = await startSmtp();
  onTestFinished(mail.close);
  const failures = [];
  const service = {
    smtp: readSmtpConfig({ smtpUrl: mail.url }),
    addLink,
    origin: () => ORIGIN,
    onFailure: (reason) => failures.push(reason),
  };
  return { mail, failures, service };
}

/** The test library with email on. Ann and Ben share an address, and Cat has none. */
export async function startEmailLibrary(database) {
  const { mail, failures, service } = await startMail();
  const transact = (work) => bus.server.transact(work);
  const transactions = new EventEmitter().setMaxListeners(0);
  let transacting = 0;
  async function countedTransact(work) {
    transacting++;
    transactions.emit("begun");
    return transact(work).finally(() => transacting--);
  }

  // Sending takes real time, which the virtual clock must not outrun.
  const underWay = new Set();
  const handlers = defineLibrary({ email: { ...service, transact: countedTransact } })
    .handlers.flat()
    .map((handler) => {
      if (handler.declared !== SendNextEmail) return handler;
      function run(...given) {
        const running = handler.run(...given).finally(() => underWay.delete(running));
        underWay.add(running);
        return running;
      }
      return { ...handler, run };
    });
  const { bus, deviceOf, lend } = await startLibrary(database, { handlers });

  /** Lets time pass, with each email that falls due in it. */
  async function pass(ms = 60_000) {
    const end = bus.now() + ms;
    for (;;) {
      while (underWay.size > 0) {
        // After a conflict on PostgreSQL, a transaction waits on that clock.
        await (transacting > 0 ? bus.advance(5) : Promise.race([...underWay, once(transactions, "begun")]));
      }
      if (bus.now() >= end) return bus.settle();
      const { rows } = await sql`select min(due_at) as due from bus_deferred`.execute(bus.db);
      await bus.advance(Math.max(1000, Math.min(end, rows[0].due ?? end) - bus.now()));
    }
  }

  const switchTo = (on) => transact((work) => switchEmail(work, { on }));
  await switchTo(true);
  const desk = await deviceOf("lib");
  await desk.run(
    EditMember({ id: "ann", changes: { name: "Ann Lee", email: "lees@test.invalid" } }),
    EditMember({ id: "ben", changes: { name: "Ben Lee", email: "lees@test.invalid" } }),
  );
  return { bus, deviceOf, lend, desk, mail, failures, pass, switchTo, transact };
}
