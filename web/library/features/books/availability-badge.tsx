import type { ReactElement } from "react";
import type { UnavailableTitle } from "../../../../shared/library/availability.ts";
import { Badge, formatDay } from "../../ui/index.ts";

interface AvailabilityProps {
  /** Undefined where a copy is known to be free. */
  unavailable: UnavailableTitle | undefined;
  /** In the library's calendar. */
  today: string;
}

/** A due day that has passed promises nothing, so it is never shown. */
export function AvailabilityBadge({ unavailable, today }: AvailabilityProps): ReactElement | null {
  if (!unavailable) return <Badge tone="good">On the shelf</Badge>;
  const { copies, dueOn } = unavailable;
  if (copies === undefined) return null;
  if (copies === 0) return <Badge>No copy to lend</Badge>;
  if (dueOn.length === 0) return <Badge tone="warn">On hold for a reader</Badge>;
  const next = dueOn.find((day) => day >= today);
  if (!next) return <Badge tone="warn">Out, overdue</Badge>;
  return <Badge tone="warn">Out, due {next === today ? "today" : formatDay(next)}</Badge>;
}
