import { CalendarCheck, Printer, SearchX } from "lucide-react";
import { Fragment, type ReactElement } from "react";
import { Button, EmptyState, LinkButton, List, plural, SearchField } from "../../ui/index.ts";
import { MemberLink } from "../staff/links.tsx";
import type { Records } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { dotted } from "../staff/wording.ts";
import { LoanRow } from "./loan-row.tsx";
import { booksByGroup, countBooks, type Overdue, type OverdueOrder } from "./overdues.ts";
import type { Overdues } from "./use-overdues.ts";

interface OverdueProps {
  overdues: Overdues;
  records: Records;
}

/** The members that the first `limit` books belong to, with those books only. */
function firstBooks(overdues: readonly Overdue[], limit: number): Overdue[] {
  const shown: Overdue[] = [];
  let room = limit;
  for (const overdue of overdues) {
    if (room <= 0) break;
    shown.push({ ...overdue, loans: overdue.loans.slice(0, room) });
    room -= overdue.loans.length;
  }
  return shown;
}

function Filters({ overdues }: { overdues: Overdues }): ReactElement {
  const { group, groups, order, found, filter } = overdues;
  return (
    <div className="overdue-filters">
      {groups.length > 0 && (
        <select
          className="input"
          aria-label="Show a group"
          value={group}
          onChange={(event) => filter({ group: event.target.value })}
        >
          <option value="">All groups</option>
          {groups.map(([name, books]) => (
            <option key={name} value={name}>
              {name} ({books})
            </option>
          ))}
        </select>
      )}
      <select
        className="input"
        aria-label="Order"
        value={groups.length === 0 && order === "group" ? "name" : order}
        onChange={(event) => filter({ order: event.target.value as OverdueOrder })}
      >
        {groups.length > 0 && <option value="group">By group</option>}
        <option value="name">By member</option>
        <option value="longest">Longest first</option>
      </select>
      <div className="overdue-total">
        <p className="muted small" aria-live="polite">
          {plural(countBooks(found), "book")} with {plural(found.length, "member")}
        </p>
        {found.some(({ member }) => member) && (
          <LinkButton small icon={Printer} href="/loans?slips">
            Print slips
          </LinkButton>
        )}
      </div>
    </div>
  );
}

function Rows({ overdues, records }: OverdueProps): ReactElement {
  const { text, group, groups, order, found } = overdues;
  const paging = usePaging(JSON.stringify([text, group, order]));
  const shown = firstBooks(found, paging.limit);
  const isGrouped = order === "group" && groups.length > 0;
  const MemberHeading = isGrouped ? "h3" : "h2";
  const books = booksByGroup(found);
  return (
    <>
      <List label="Overdue loans">
        {shown.map(({ memberId, member, group, loans }, place) => (
          <Fragment key={memberId}>
            {isGrouped && group !== shown[place - 1]?.group && (
              <li className="overdue-group">
                <h2>{group || "No group"}</h2>
                <p className="small">{plural(books.get(group) ?? 0, "book")}</p>
              </li>
            )}
            <li className="overdue-member">
              <MemberHeading>
                <MemberLink records={records} id={memberId} />
              </MemberHeading>
              <p className="muted small">{dotted(!isGrouped && group, member?.card, member?.phone)}</p>
            </li>
            {loans.map((loan) => (
              <LoanRow key={loan.barcode} loan={loan} records={records} />
            ))}
          </Fragment>
        ))}
      </List>
      <ShowMore paging={paging} total={countBooks(found)} />
    </>
  );
}

export function OverdueList({ overdues, records }: OverdueProps): ReactElement {
  const { all, found, text, filter } = overdues;
  if (all.length === 0) {
    return (
      <EmptyState icon={CalendarCheck} title="Nothing is overdue">
        A book comes here the day after it was due.
      </EmptyState>
    );
  }
  const showAll = <Button onClick={() => filter({ text: "", group: "" })}>Show all overdue books</Button>;
  return (
    <>
      <SearchField
        label="Search overdue loans"
        placeholder="Name, group, title or barcode"
        value={text}
        onChange={(typed) => filter({ text: typed })}
        // A scanner ends with Enter, and its next code must replace this one.
        onKeyDown={(event) => event.key === "Enter" && event.currentTarget.select()}
      />
      <Filters overdues={overdues} />
      {found.length > 0 ? (
        <Rows overdues={overdues} records={records} />
      ) : (
        <EmptyState icon={SearchX} title="No overdue book matches" action={showAll} />
      )}
    </>
  );
}
