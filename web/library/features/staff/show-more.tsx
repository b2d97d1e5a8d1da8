import { type ReactElement, useState } from "react";
import { Button } from "../../ui/index.ts";

const STEP = 30;

interface Paging {
  limit: number;
  more(): void;
}

/** How many rows of a long list to draw. It starts again whenever `list` changes. */
export function usePaging(list: string): Paging {
  const [shown, setShown] = useState({ list, limit: STEP });
  const limit = shown.list === list ? shown.limit : STEP;
  return { limit, more: () => setShown({ list, limit: limit + STEP }) };
}

export function ShowMore({ paging, total }: { paging: Paging; total: number }): ReactElement | null {
  if (total <= paging.limit) return null;
  return (
    <Button className="show-more" onClick={paging.more}>
      Show more
    </Button>
  );
}
