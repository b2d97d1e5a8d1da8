import { Pencil, Plus } from "lucide-react";
import { type ReactElement, useState } from "react";
import { dayAt } from "../../../../shared/library/calendar.ts";
import { newId } from "../../../../shared/library/identifiers.ts";
import type { Closure, Settings } from "../../../../shared/library/settings.ts";
import { Badge, Button, IconButton, List, plural, Row, Section, useDraft, useNow } from "../../ui/index.ts";
import { dayWithWeekday, lengthOf } from "../loans/day-wording.ts";
import { ClosureDialog } from "./closure-dialog.tsx";

function daysOf(closure: Closure): string {
  const { from, to } = closure;
  return from === to
    ? dayWithWeekday(from)
    : `${dayWithWeekday(from)} to ${dayWithWeekday(to)} · ${lengthOf(closure)}`;
}

export function ClosureList({ settings }: { settings: Settings }): ReactElement {
  const [draft, setDraft] = useDraft<Closure>("closure");
  const [withPast, setWithPast] = useState(false);
  const today = dayAt(useNow(), settings.timeZone);
  const all = (settings.closures ?? []).toSorted((a, b) => a.from.localeCompare(b.from));
  const shown = all.filter(({ to }) => withPast || to >= today);
  // A single day has no last day, so that changing the first does not turn it into a range.
  const edit = (closure: Closure): void =>
    setDraft({ ...closure, to: closure.to === closure.from ? "" : closure.to });
  return (
    <Section
      title="Closures"
      lead="Holidays and other dates on which nothing falls due."
      actions={
        <Button small icon={Plus} onClick={() => setDraft({ id: newId(), name: "", from: "", to: "" })}>
          New closure
        </Button>
      }
    >
      {shown.length === 0 ? (
        <p className="card muted">None is planned.</p>
      ) : (
        <List label="Closures">
          {shown.map((closure) => (
            <Row
              key={closure.id}
              title={closure.name}
              detail={daysOf(closure)}
              actions={
                <IconButton icon={Pencil} label={`Edit ${closure.name}`} onClick={() => edit(closure)} />
              }
            >
              {closure.from <= today && today <= closure.to && <Badge tone="info">Closed now</Badge>}
            </Row>
          ))}
        </List>
      )}
      {shown.length < all.length && (
        <div>
          <Button small variant="quiet" onClick={() => setWithPast(true)}>
            Show {plural(all.length - shown.length, "past closure")}
          </Button>
        </div>
      )}
      {draft && <ClosureDialog typed={draft} settings={settings} onChange={setDraft} />}
    </Section>
  );
}
