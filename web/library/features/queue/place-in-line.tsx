import type { ReactElement, ReactNode } from "react";
import { UnavailableTitles, WaitingLine } from "../../../../shared/library/availability.ts";
import { MyQueue } from "../../../../shared/library/queue.ts";
import { useQuery, useRow } from "../../../bus/react/index.ts";
import { plural } from "../../ui/index.ts";

/** Each is a query in every poll, so only the top of a long queue is kept. */
const PLACES_KEPT_OFFLINE = 20;

const PASSED_OVER = "A copy goes to the first in line who has room for another book.";

/** The member's place in a title's line. `inFull` also says how long the line is, before they join it too. */
export function PlaceInLine({ bookId, inFull }: { bookId: string; inFull?: boolean }): ReactElement | null {
  const line = useQuery(WaitingLine({ bookId })).data;
  const isQueued = useQuery(MyQueue()).data?.some(({ id }) => id === bookId);
  const place = isQueued ? line?.place : undefined;
  if (!line || !(place || inFull)) return null;
  const { waiting } = line;
  if (!inFull) return <span>{place === 1 ? "First" : `Number ${place}`} in line</span>;
  const length =
    waiting === 0 ? "Nobody is waiting." : `${plural(waiting, "reader is", "readers are")} waiting.`;
  if (!place) return <span>{length}</span>;
  return (
    <span>
      You are {place === 1 ? "first" : `number ${place} of ${waiting}`} in line. {PASSED_OVER}
    </span>
  );
}

function KeptLine({ bookId }: { bookId: string }): null {
  useQuery(WaitingLine({ bookId }));
  return null;
}

function KeptWhileOut({ bookId }: { bookId: string }): ReactNode {
  return useRow(UnavailableTitles, bookId).row && <KeptLine bookId={bookId} />;
}

/** Shows nothing. It keeps the member's places on the device, whether or not they have opened their queue. */
export function KeepPlacesOffline(): ReactNode {
  const top = useQuery(MyQueue()).data?.slice(0, PLACES_KEPT_OFFLINE);
  return top?.map(({ id }) => <KeptWhileOut key={id} bookId={id} />);
}
