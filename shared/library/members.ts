import * as v from "valibot";
import { collection, command, predictRow, query } from "../bus/index.ts";
import { Barcode, Email, Id, requiredText, withChanges } from "./fields.ts";
import { memberKey } from "./keys.ts";
import { Role } from "./permissions.ts";
import { Address } from "./subscription.ts";

export const Member = v.object({
  id: v.string(),
  name: v.string(),
  /** For contact, and may be empty. Changing it does not change how the member signs in. */
  email: v.string(),
  card: v.string(),
  planId: v.string(),
  role: Role,
  /** A member who was added at the desk has none until they accept an invitation. */
  hasAccount: v.boolean(),
  address: v.nullable(Address),
});
export type Member = v.InferOutput<typeof Member>;

export const Members = collection("Members", { row: Member, key: (member) => member.id });

/** The signed-in member. It follows a change of role, and is there offline. */
export const MyAccount = query("MyAccount", {
  response: v.pick(Member, ["id", "name", "email", "card", "role"]),
});

export const MemberName = requiredText(120);

export const MemberDetails = v.object({
  name: MemberName,
  email: v.union([v.literal(""), Email], "This does not look like an email address."),
  card: Barcode,
  planId: Id,
});

/** Where another member has the card, this one gets a new number, and a conflict is listed. */
export const AddMember = command("AddMember", {
  input: v.object({ id: Id, ...MemberDetails.entries }),
  creates: ({ id }) => [memberKey(id)],
  affects: (member) => [
    predictRow(
      Members,
      member.id,
      (row) => row ?? { ...member, role: "member" as const, hasAccount: false, address: null },
    ),
  ],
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
