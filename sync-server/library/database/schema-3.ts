import { WORD_PAIRS } from "./book-words.ts";
import type { Dialect } from "./dialect.ts";

export function schema3({ text, integer }: Dialect): string[] {
  const [TEXT, INTEGER] = [`${text} not null`, `${integer} not null`];
  return [
    `alter table members add column group_name ${TEXT} default ''`,
    `alter table members add column phone ${TEXT} default ''`,
    `alter table members add column note ${TEXT} default ''`,
    `alter table members add column expires_on ${text}`,
    `alter table members add column suspended ${INTEGER} default 0`,
    `alter table members add column reminders_off ${INTEGER} default 0`,

    `alter table books add column description ${TEXT} default ''`,
    `create table book_words (word ${TEXT} primary key, titles ${INTEGER})`,
    ...WORD_PAIRS.map((pair, at) => `create index book_words_by_pair_${at + 1} on book_words (${pair})`),

    `alter table copies add column state ${text}`,
    `alter table copies add column state_at ${integer}`,
    `alter table copies add column note ${TEXT} default ''`,
    `alter table copies add column photo ${text}`,
    "create index copies_by_photo on copies (photo) where photo is not null",
    `create table markings (barcode ${TEXT}, marked_at ${INTEGER}, state ${text}, client ${TEXT},
      primary key (barcode, marked_at))`,
    `alter table loans add column loss ${text}`,
    `alter table queue_entries add column told_gone ${INTEGER} default 0`,

    `alter table plans add column loan_days ${integer}`,
    `alter table loans add column moved_from ${text}`,

    `create table unavailable_titles (book_id ${TEXT} primary key references books (id) on delete cascade,
      copies ${INTEGER}, due_on ${TEXT})`,

    `alter table loans add column group_name ${TEXT} default ''`,
    // Each holds all that a report counts, in the order in which it counts it.
    "create index loans_for_title_counts on loans (book_id, lent_at, voided)",
    "create index loans_for_member_counts on loans (member_id, group_name, lent_at, voided)",

    `create table imports (number ${INTEGER} primary key, list ${TEXT}, file_name ${TEXT}, imported_at ${INTEGER},
      added ${INTEGER})`,
    `create table import_parts (import_number ${INTEGER}, position ${INTEGER}, part ${TEXT},
      primary key (import_number, position))`,

    `create table push_subscriptions (id ${TEXT} primary key,
      session_id ${TEXT} unique references auth_sessions (id) on delete cascade, member_id ${TEXT}, client ${text},
      endpoint ${TEXT} unique, p256dh ${TEXT}, auth ${TEXT}, created_at ${INTEGER})`,
    "create index push_by_member on push_subscriptions (member_id)",
    `create table push_queue (subscription_id ${TEXT} references push_subscriptions (id) on delete cascade,
      kind ${TEXT}, turn ${TEXT} unique, since ${INTEGER}, tries ${INTEGER}, primary key (subscription_id, kind))`,

    "create index members_by_lower_card on members (lower(card))",
    `create table member_aliases (id ${TEXT} primary key,
      member_id ${TEXT} references members (id) on delete cascade)`,
    "create index aliases_by_member on member_aliases (member_id)",
    `create table former_cards (member_id ${TEXT} references members (id) on delete cascade, card ${TEXT},
      primary key (member_id, card))`,

    `create table emails (
      id ${TEXT} primary key, kind ${TEXT}, member_id ${text} references members (id) on delete cascade,
      notice_ids ${TEXT}, role ${text}, issuer_id ${text}, address ${text}, queued_at ${INTEGER}, due_at ${INTEGER},
      tries ${INTEGER}, failure ${text})`,
    "create index emails_by_member on emails (member_id)",
    `create table email_pace (id ${INTEGER} primary key, not_before ${INTEGER}, failures ${INTEGER}, problem ${text})`,

    `create table lookups (
      book_id ${TEXT} primary key, stage ${TEXT}, typed ${TEXT}, cover_id ${integer}, tries ${INTEGER}, due_at ${INTEGER})`,
    "create index lookups_due on lookups (stage, due_at)",
    `create table lookup_pace (
      id ${INTEGER} primary key, turn ${INTEGER}, turn_at ${integer}, not_before ${INTEGER}, failures ${INTEGER})`,

    `alter table copies add column added_at ${integer}`,
    `create table stocktakes (id ${TEXT} primary key, started_at ${INTEGER}, closed_at ${integer},
      previous_closed_at ${INTEGER}, clear_at ${integer}, cleared ${INTEGER})`,
    `create table shelf_scans (id ${TEXT} primary key, barcode ${TEXT}, shelf ${text}, scanned_at ${INTEGER},
      late ${INTEGER}, reshelved ${INTEGER})`,

    `create table left_work (
      device ${TEXT}, member_id ${TEXT}, user_agent ${TEXT}, waiting ${INTEGER}, files_waiting ${INTEGER},
      problems ${INTEGER}, reported_at ${INTEGER}, primary key (device, member_id)
    )`,
  ];
}
