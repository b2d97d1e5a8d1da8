import type { ReactElement, ReactNode } from "react";
import { UnavailableTitles } from "../../../../shared/library/availability.ts";
import { Catalogue } from "../../../../shared/library/catalogue.ts";
import { MyHolds } from "../../../../shared/library/holds.ts";
import { useQuery, useRow } from "../../../bus/react/index.ts";
import { HoldBadge } from "../queue/hold-badge.tsx";
import { useLibraryDay } from "../viewer.ts";
import { AvailabilityBadge } from "./availability-badge.tsx";

interface BookStatusProps {
  bookId: string;
  /** Follows the badge while the member would have to wait. */
  whileOut?: ReactNode;
}

/** Whether a copy is in, or held for this member, from what the device holds. Nothing where it cannot tell. */
export function BookStatus({ bookId, whileOut }: BookStatusProps): ReactElement | null {
  const { row: unavailable, complete } = useRow(UnavailableTitles, bookId);
  const isListed = useRow(Catalogue, bookId).row !== undefined;
  const isHeld = useQuery(MyHolds()).data?.some(({ book }) => book.id === bookId);
  const today = useLibraryDay();
  if (isHeld) return <HoldBadge bookId={bookId} />;
  if (!unavailable && !(complete && isListed)) return null;
  return (
    <p className="book-status">
      <AvailabilityBadge unavailable={unavailable} today={today} />
      {unavailable && whileOut}
    </p>
  );
}
