import { useMemo } from "react";
import { useDraft } from "../../ui/index.ts";
import type { Records } from "../staff/records.ts";
import { useToday } from "../staff/use-records.tsx";
import { booksByGroup, inOrder, matching, type Overdue, type OverdueOrder, overduesOn } from "./overdues.ts";

interface OverdueFilter {
  text: string;
  /** Empty for all of them. */
  group: string;
  order: OverdueOrder;
}

export interface Overdues extends OverdueFilter {
  all: Overdue[];
  found: readonly Overdue[];
  /** The groups that have overdue books, with how many. */
  groups: [name: string, books: number][];
  filter(changes: Partial<OverdueFilter>): void;
}

const UNFILTERED: OverdueFilter = { text: "", group: "", order: "group" };

/** What is overdue, and the part that is asked for. The filter outlasts a visit to a member's page. */
export function useOverdues(records: Records): Overdues {
  const [filter = UNFILTERED, setFilter] = useDraft<OverdueFilter>("overdues");
  const { text, order } = filter;
  const today = useToday(records);
  const all = useMemo(() => overduesOn(today, records), [today, records]);
  const ordered = useMemo(() => inOrder(all, order), [all, order]);
  const groups = [...booksByGroup(all)].filter(([name]) => name);
  // The filter lapses once the group's last book is back.
  const group = groups.some(([name]) => name === filter.group) ? filter.group : "";
  const inGroup = ordered.filter((overdue) => !group || overdue.group === group);
  return {
    text,
    group,
    order,
    all,
    groups,
    found: matching(text, inGroup, records),
    filter: (changes) => setFilter({ ...filter, group, ...changes }),
  };
}
