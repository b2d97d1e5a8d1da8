import { ChooseEmailReminders, MyEmailReminders } from "../../../../shared/library/email.ts";
import type { BusServer, Handler } from "../../../bus/index.ts";
import type { EmailRow } from "../../database/rows/reminders.ts";
import { answer, consume, type LibraryApp, perform, type Work } from "../app.ts";
import { nextWakingTime } from "../notices/waking-hours.ts";
import { compose, type LinkMaker } from "./compose.ts";
import { isEmailOn, SendNextEmail, sendNextAt } from "./outbox.ts";
import { beginSending, endSending, nextEmail, postpone, remove } from "./sending-queue.ts";
import { deliver, type Letter, type SmtpConfig } from "./smtp-client.ts";

/** What a server needs to send email. */
export interface EmailService extends LinkMaker {
  smtp: SmtpConfig;
  transact: BusServer<LibraryApp>["transact"];
  /** Hears why an email was not sent, in words that name nobody. */
  onFailure(reason: string): void;
}

async function takeNext(
  work: Work,
  links: LinkMaker,
): Promise<{ email: EmailRow; letter: Letter } | undefined> {
  const email = await nextEmail(work);
  if (!email) return undefined;
  const morning = nextWakingTime(work.now, (await work.session.settings.get()).timeZone);
  if (email.kind === "reminders" && morning > work.now) await postpone(work, email, morning);
  else {
    const letter = await compose(work, email, links);
    if (letter) return beginSending(work).then(() => ({ email, letter }));
    await remove(work, email);
  }
  sendNextAt(work, work.now);
  return undefined;
}

export function emailHandlers(service: EmailService | undefined): Handler<LibraryApp>[] {
  return [
    answer(MyEmailReminders, async (_input, { db, session, user }) => {
      const { email, remindersOff } = (await session.members.get(user.id)).profile;
      return { librarySendsEmail: await isEmailOn(db), address: email, wanted: !remindersOff };
    }),

    consume(ChooseEmailReminders, async ({ wanted }, { session, user }) => {
      const member = await session.members.get(user.id);
      member.profile = { ...member.profile, remindersOff: !wanted };
    }),

    // An outage can outlast the bus's tries, and would fill the error queue, so the outbox does its own.
    perform(SendNextEmail, async () => {
      if (!service) return;
      const next = await service.transact((work) => takeNext(work, service));
      if (!next) return;
      const delivery = await deliver(service.smtp, next.letter);
      await service.transact((work) => endSending(work, next.email, delivery));
      if (delivery.status !== "sent") service.onFailure(delivery.reason);
    }),
  ];
}
