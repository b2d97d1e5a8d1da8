import * as v from "valibot";
import { collection, command, predictRow, query } from "../bus/index.ts";
import { Barcode, Day, Email, Id, requiredText, text, withChanges } from "./fields.ts";
import { memberKey } from "./keys.ts";
import { Role } from "./permissions.ts";
import { Address } from "./subscription.ts";

export const Member = v.object({
  id: v.string(),
  name: v.string(),
  /** For contact, and may be empty. A family may share one. Changing it does not change how the member signs in. */
  email: v.string(),
  card: v.string(),
  planId: v.string(),
  role: Role,
  /** A member who was added at the desk has none until they accept an invitation. */
  hasAccount: v.boolean(),
  address: v.nullable(Address),
  // A row that a device stored with an earlier release has none of the rest.
  /** Such as a school class. */
  group: v.optional(v.string()),
  phone: v.optional(v.string()),
  /** For staff. The member sees it only among their exported data. */
  note: v.optional(v.string()),
  /** The last day of their membership. Empty where it has no end. */
  expiresOn: v.optional(v.string()),
  suspended: v.optional(v.boolean()),
  /** They get no reminders by email. */
  remindersOff: v.optional(v.boolean()),
});
export type Member = v.InferOutput<typeof Member>;

export const Members = collection("Members", { row: Member, key: (member) => member.id });

const OwnAccount = v.object({
  ...v.pick(Member, ["id", "name", "email", "card", "role", "group", "expiresOn", "suspended"]).entries,
  /** The account's email address, or the card number where it has none of its own. The card always serves. */
  signsInAs: v.optional(v.string()),
});
export type OwnAccount = v.InferOutput<typeof OwnAccount>;

/** The signed-in member. It follows a change of role, and is there offline. */
export const MyAccount = query("MyAccount", {
  response: OwnAccount,
});

export const MEMBER_LIMITS = { name: 120, group: 60, phone: 40, note: 1000 };

export const MemberName = requiredText(MEMBER_LIMITS.name);

export const MemberDetails = v.object({
  name: MemberName,
  email: v.union([v.literal(""), Email], "This does not look like an email address."),
  card: Barcode,
  planId: Id,
  group: v.optional(text(MEMBER_LIMITS.group)),
  phone: v.optional(text(MEMBER_LIMITS.phone)),
  note: v.optional(text(MEMBER_LIMITS.note)),
  expiresOn: v.optional(v.union([v.literal(""), Day], "Write the day as 2031-04-30.")),
  suspended: v.optional(v.boolean()),
  remindersOff: v.optional(v.boolean()),
});
export type MemberDetails = v.InferOutput<typeof MemberDetails>;

const NEW_MEMBER = {
  role: "member",
  hasAccount: false,
  address: null,
  group: "",
  phone: "",
  note: "",
  expiresOn: "",
  suspended: false,
  remindersOff: false,
} as const;

/** Where another member has the card, this one gets a new number, and a conflict is listed. */
export const AddMember = command("AddMember", {
  input: v.object({ id: Id, ...MemberDetails.entries }),
  creates: ({ id }) => [memberKey(id)],
  affects: (member) => [predictRow(Members, member.id, (row) => row ?? { ...NEW_MEMBER, ...member })],
});

/** Carries only the fields that were changed. */
export const EditMember = command("EditMember", {
  input: v.object({ id: Id, changes: v.partial(MemberDetails) }),
  needs: ({ id }) => [memberKey(id)],
  affects: ({ id, changes }) => [predictRow(Members, id, (row) => row && withChanges(row, changes))],
});

/** Refused where it would leave the library with no librarian. */
export const ChangeRole = command("ChangeRole", {
  input: v.object({ id: Id, role: Role }),
  needs: ({ id }) => [memberKey(id)],
  affects: ({ id, role }) => [predictRow(Members, id, (row) => row && { ...row, role })],
});
