import { type Notice, NoticeArrived } from "../../../../shared/library/notices.ts";
import type { Context } from "../app.ts";
import { derivedId } from "../derived-id.ts";
import { queueReminder } from "../email/outbox.ts";
import { pushNotice } from "../push/push-queue.ts";

const EMAILED_KINDS: Notice["kind"][] = ["hold-ready", "due-soon", "overdue"];

const LONG_DAY = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", day: "numeric", month: "long" });

/** "30 April". */
export function spokenDay(day: string): string {
  return LONG_DAY.format(Date.parse(day));
}

export class NoticeStore {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  list(memberId: string): Promise<Notice[]> {
    return this.#context.db
      .selectFrom("notices")
      .select(["id", "kind", "text", "sent_at as at"])
      .where("member_id", "=", memberId)
      .orderBy("sent_at", "desc")
      .orderBy("subject")
      .execute();
  }

  /** Replaces any earlier notice on the same subject. `alwaysEmail` is for one that takes back an earlier email. */
  async send(
    memberId: string,
    notice: Pick<Notice, "kind" | "text"> & { subject: string },
    { alwaysEmail = false }: { alwaysEmail?: boolean } = {},
  ): Promise<void> {
    const { db, now, sendTo } = this.#context;
    const id = derivedId(memberId, notice.subject, notice.text);
    await this.withdraw(memberId, notice.subject);
    await db
      .insertInto("notices")
      .values({ ...notice, id, member_id: memberId, sent_at: now })
      .execute();
    await pushNotice(this.#context, memberId, notice.kind);
    sendTo(memberId, NoticeArrived({ id, kind: notice.kind, text: notice.text, at: now }));
    if (alwaysEmail || EMAILED_KINDS.includes(notice.kind))
      await queueReminder(this.#context, memberId, { id, subject: notice.subject });
  }

  async withdraw(memberId: string, subject: string): Promise<void> {
    const own = this.#context.db.deleteFrom("notices").where("member_id", "=", memberId);
    const { numDeletedRows } = await own.where("subject", "=", subject).executeTakeFirstOrThrow();
    if (numDeletedRows > 0) this.#context.refresh({ user: memberId });
  }

  /** Where both members have a notice on one subject, that of `to` stays. */
  async move(from: string, to: string): Promise<void> {
    const { db } = this.#context;
    const told = db.selectFrom("notices").select("subject").where("member_id", "=", to);
    const notices = db.updateTable("notices").where("member_id", "=", from);
    await notices.where("subject", "not in", told).set({ member_id: to }).execute();
  }

  async dismiss(memberId: string, id: string): Promise<void> {
    await this.#context.db
      .deleteFrom("notices")
      .where("member_id", "=", memberId)
      .where("id", "=", id)
      .execute();
  }
}
