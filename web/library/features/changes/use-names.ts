import { useMemo, useSyncExternalStore } from "react";
import type { Collection, CommandType } from "../../../../shared/bus/index.ts";
import * as messages from "../../../../shared/library/messages.ts";
import type { Permission } from "../../../../shared/library/permissions.ts";
import type { Change } from "../../../bus/client/index.ts";
import { useChanges, useClient, useQuery } from "../../../bus/react/index.ts";
import type { RowTable } from "../row-table.ts";
import { liveTable } from "../use-table.ts";
import { useCan } from "../viewer.ts";
import type { Names } from "./describe.ts";
import { withFollowers } from "./followers.ts";

const NOT_WATCHED = { subscribe: () => () => {}, get: () => undefined };

/** Asks for a collection only where the user may read it. */
function useRows<Row>(collection: Collection<Row>, needs: Permission): RowTable<Row> | undefined {
  const client = useClient();
  const live = useCan(needs) ? liveTable(client, collection) : NOT_WATCHED;
  return useSyncExternalStore(live.subscribe, live.get)?.rows;
}

function inputsOf<Input>(changes: readonly Change[], command: CommandType<never, Input>): Input[] {
  const commands = changes.flatMap(withFollowers).flatMap((change) => change.commands);
  return commands.filter(({ name }) => name === command.name).map(({ input }) => input as Input);
}

/** What a refused change would have added is in no collection, and its followers must still name it. */
function addedBy(changes: readonly Change[]): Record<"titles" | "copies" | "members", Map<string, string>> {
  return {
    titles: new Map(inputsOf(changes, messages.AddTitle).map(({ id, title }) => [id, title])),
    copies: new Map(inputsOf(changes, messages.AddCopy).map(({ barcode, bookId }) => [barcode, bookId])),
    members: new Map(inputsOf(changes, messages.AddMember).map(({ id, name }) => [id, name])),
  };
}

export function useNames(): Names {
  const changes = useChanges();
  const added = useMemo(() => addedBy(changes), [changes]);
  const catalogue = useRows(messages.Catalogue, "catalogue/read");
  const copies = useRows(messages.Copies, "copies/read");
  const members = useRows(messages.Members, "members/read");
  const holds = useRows(messages.Holds, "holds/read");
  // Without predictions, since a book that is being taken off the queue must still be named.
  const queue = useQuery(messages.MyQueue()).confirmed;
  const loans = useQuery(messages.MyBooksAtHome()).data;
  const title = (id = ""): string | undefined =>
    (catalogue?.get(id) ?? queue?.find((book) => book.id === id))?.title ?? added.titles.get(id);
  return {
    title,
    titleOfCopy: (barcode) => title(copies?.get(barcode)?.bookId ?? added.copies.get(barcode)),
    titleOfHold: (id) => title(holds?.get(id)?.bookId),
    titleOfLoan: (id) => loans?.find(({ loanId }) => loanId === id)?.book.title,
    member: (id) => members?.get(id)?.name ?? added.members.get(id),
  };
}
