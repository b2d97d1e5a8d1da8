import { Rejection } from "../../../../shared/bus/index.ts";
import type { Member as Profile } from "../../../../shared/library/members.ts";
import type { Context } from "../app.ts";
import { Queue } from "../queue/queue.ts";
import type { Session } from "../session.ts";
import { resolveAlias } from "./aliases.ts";
import { Member } from "./member.ts";
import { toProfile, toProfileColumns } from "./member-rows.ts";

interface State extends Pick<Member, "profile" | "droppedBooks"> {
  queue: readonly string[];
}

interface Tracked {
  member: Member;
  saved: State;
}

function stateOf({ profile, droppedBooks, queue }: Member): State {
  return { profile, droppedBooks, queue: queue.bookIds };
}

/** The identity map. Call `save` before a query that must see what has been done to a member. */
export class MemberStore {
  readonly #context: Context;
  readonly #session: Session;
  readonly #loaded = new Map<string, Promise<Tracked | undefined>>();

  constructor(context: Context, session: Session) {
    this.#context = context;
    this.#session = session;
  }

  async find(id: string): Promise<Member | undefined> {
    if (!this.#loaded.has(id)) this.#loaded.set(id, this.#load(id));
    return (await this.#loaded.get(id))?.member;
  }

  async get(id: string): Promise<Member> {
    const member = await this.find(id);
    if (!member) throw new Rejection("This member is no longer in the library.", "no-such-member");
    return member;
  }

  /** The id that a member has now, for a command from a desk that may not have heard of a merge. */
  async currentId(id: string): Promise<string> {
    if (await this.find(id)) return id;
    return (await resolveAlias(this.#context, id)) ?? id;
  }

  async waitingFor(bookId: string): Promise<Member[]> {
    await this.save();
    const entries = this.#context.db.selectFrom("queue_entries").select("member_id");
    const members: Member[] = [];
    for (const entry of await entries.where("book_id", "=", bookId).execute()) {
      members.push(await this.get(entry.member_id));
    }
    return members;
  }

  async insert(profile: Profile): Promise<void> {
    const { db, now } = this.#context;
    const row = {
      ...toProfileColumns(profile),
      id: profile.id,
      queue: "[]",
      dropped_books: "[]",
      joined_at: now,
    };
    await db.insertInto("members").values(row).execute();
    this.#loaded.delete(profile.id);
  }

  async delete(member: Member): Promise<void> {
    for (const bookId of member.queue.bookIds) member.queue.remove(bookId);
    await this.save();
    await this.#context.db.deleteFrom("notices").where("member_id", "=", member.id).execute();
    await this.#context.db.deleteFrom("members").where("id", "=", member.id).execute();
    this.#loaded.delete(member.id);
  }

  async save(): Promise<void> {
    for (const loading of this.#loaded.values()) {
      const tracked = await loading;
      if (tracked) await this.#saveChanges(tracked);
    }
  }

  async #load(id: string): Promise<Tracked | undefined> {
    const row = await this.#context.db
      .selectFrom("members")
      .selectAll()
      .where("id", "=", id)
      .executeTakeFirst();
    if (!row) return undefined;
    const member = new Member(
      toProfile(row),
      new Queue(JSON.parse(row.queue)),
      JSON.parse(row.dropped_books),
    );
    return { member, saved: stateOf(member) };
  }

  async #saveChanges(tracked: Tracked): Promise<void> {
    const { db, refresh } = this.#context;
    const { member, saved } = tracked;
    const { profile, droppedBooks, queue } = stateOf(member);
    if (profile === saved.profile && droppedBooks === saved.droppedBooks && queue === saved.queue) return;
    tracked.saved = stateOf(member);
    const lists = { queue: JSON.stringify(queue), dropped_books: JSON.stringify(droppedBooks) };
    await db
      .updateTable("members")
      .set({ ...toProfileColumns(profile), ...lists })
      .where("id", "=", member.id)
      .execute();
    if (queue !== saved.queue) await this.#saveEntries(member.id, new Set(saved.queue), new Set(queue));
    if (profile !== saved.profile) this.#session.availability.noteMovedLines(queue);
    refresh({ user: member.id });
  }

  async #saveEntries(member_id: string, before: Set<string>, after: Set<string>): Promise<void> {
    const { db, now } = this.#context;
    const removed = [...before].filter((id) => !after.has(id));
    const added = [...after].filter((id) => !before.has(id));
    this.#session.availability.noteMovedLines([...removed, ...added]);
    if (removed.length > 0) {
      await db
        .deleteFrom("queue_entries")
        .where("member_id", "=", member_id)
        .where("book_id", "in", removed)
        .execute();
      await this.#session.holds.release(member_id, removed);
    }
    if (added.length > 0) {
      await db
        .insertInto("queue_entries")
        .values(added.map((book_id) => ({ member_id, book_id, added_at: now })))
        .execute();
      this.#session.holds.reviewMember(member_id);
    }
  }
}
