import type { ReactNode } from "react";
import { ChooseEmailReminders, MyEmailReminders } from "../../../../shared/library/email.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { Checkbox, Section, useSend } from "../../ui/index.ts";

/** A member's own switch. It is not there where the library sends no email. */
export function EmailReminders(): ReactNode {
  const send = useSend();
  const mine = useQuery(MyEmailReminders()).data;
  if (!mine?.librarySendsEmail) return null;
  return (
    <Section title="Email">
      {mine.address ? (
        <Checkbox
          label="Reminders by email"
          hint={`To ${mine.address}, when a book is ready to collect, due soon or overdue.`}
          checked={mine.wanted}
          onChange={(wanted) => send(ChooseEmailReminders({ wanted }))}
        />
      ) : (
        <p className="muted">For reminders by email, ask at the desk to put an address on your card.</p>
      )}
    </Section>
  );
}
