import type { ReactElement } from "react";
import { Link } from "wouter";
import { Conflicts } from "../../../../shared/library/conflicts.ts";
import { useCollection } from "../../../bus/react/index.ts";
import type { Records } from "../staff/records.ts";
import { useToday } from "../staff/use-records.tsx";

/** The day's other work, for a quiet moment. */
export function ToDo({ records }: { records: Records }): ReactElement {
  const today = useToday(records);
  const conflicts = useCollection(Conflicts).rows.size;
  const jobs = [
    {
      href: "/pick-list",
      name: "to fetch",
      count: [...records.holds.values()].filter((it) => !it.picked).length,
    },
    {
      href: "/loans",
      name: "overdue",
      count: [...records.loans.values()].filter((it) => it.dueOn < today).length,
    },
    { href: "/conflicts", name: "to settle", count: conflicts },
  ];
  return (
    <div className="to-do">
      {jobs.map(({ href, name, count }) => (
        <Link key={href} href={href} className="card" data-pending={count > 0}>
          <strong>{count.toLocaleString("en")}</strong> {name}
        </Link>
      ))}
    </div>
  );
}
