import * as v from "valibot";

export const ROLES = ["member", "volunteer", "librarian"] as const;
export const Role = v.picklist(ROLES, "Choose member, volunteer or librarian.");
export type Role = (typeof ROLES)[number];

/** A business operation. Those under `own/` touch the signed-in member's data alone. */
export type Permission =
  | `own/${"account" | "queue" | "loans" | "subscription" | "notices"}`
  | `catalogue/${"read" | "edit" | "remove" | "import" | "export"}`
  | `copies/${"read" | "edit"}`
  | `loans/${"read" | "check-out" | "check-in" | "renew" | "export"}`
  | `holds/${"read" | "place" | "pick" | "cancel"}`
  | `stocktake/${"count" | "manage"}`
  | "reports/read"
  | `conflicts/${"read" | "resolve"}`
  | `members/${"read" | "edit" | "invite" | "change-role" | "reset-password" | "export" | "merge" | "erase"}`
  | `settings/${"read" | "change"}`
  | "plans/change"
  | `operations/${"read" | "retry" | "discard" | "backup"}`;

type Branch<Path> = Path extends `${infer Head}/${string}` ? Head : never;

/** A permission, or a branch such as `holds`, which grants all that is under it. */
type Grant = Permission | Branch<Permission>;

const MEMBER: Grant[] = ["own", "catalogue/read", "settings/read"];
const VOLUNTEER: Grant[] = [
  ...MEMBER,
  "catalogue/edit",
  "copies",
  "holds",
  "loans/read",
  "loans/check-out",
  "loans/check-in",
  "loans/renew",
  "members/read",
  "members/edit",
  "conflicts/read",
  "stocktake/count",
];
const LIBRARIAN: Grant[] = [
  ...VOLUNTEER,
  "catalogue",
  "loans",
  "conflicts",
  "members",
  "settings",
  "plans",
  "stocktake",
  "reports",
  "operations",
];
const GRANTS: Record<Role, Grant[]> = { member: MEMBER, volunteer: VOLUNTEER, librarian: LIBRARIAN };

/** Denied unless granted. Screens use it to hide what the server would refuse. */
export function can(role: Role | undefined, permission: Permission): boolean {
  const grants = (role && GRANTS[role]) ?? [];
  return grants.some((grant) => permission === grant || permission.startsWith(`${grant}/`));
}
