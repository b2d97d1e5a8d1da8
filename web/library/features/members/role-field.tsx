import type { ReactElement } from "react";
import { ROLES, type Role } from "../../../../shared/library/permissions.ts";
import { SelectField } from "../../ui/index.ts";
import { ROLE_NAMES } from "./member-row.tsx";

const POWERS: Record<Role, string> = {
  member: "Searches, keeps a queue and renews their own loans.",
  volunteer: "Also works the desk, and adds and edits titles, copies and members.",
  librarian: "Can do everything, including settings, roles, imports and erasing members.",
};

export function RoleField({ value, onChange }: { value: Role; onChange(role: Role): void }): ReactElement {
  return (
    <SelectField label="Role" hint={POWERS[value]} value={value} onChange={(role) => onChange(role as Role)}>
      {ROLES.map((role) => (
        <option key={role} value={role}>
          {ROLE_NAMES[role]}
        </option>
      ))}
    </SelectField>
  );
}
