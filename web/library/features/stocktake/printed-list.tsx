import { type ReactElement, useEffect, useState } from "react";
import { flushSync } from "react-dom";
import type { Records } from "../staff/records.ts";
import { dotted, formatLibraryTime } from "../staff/wording.ts";
import type { Entry } from "./list-entries.ts";

/** The list may have thousands of lines, so they are drawn only for the printer. */
function useIsPrinting(): boolean {
  const [isPrinting, setPrinting] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    addEventListener("beforeprint", () => flushSync(() => setPrinting(true)), stop);
    addEventListener("afterprint", () => setPrinting(false), stop);
    return () => stop.abort();
  }, []);
  return isPrinting;
}

/** One walk along the shelves: every kind of entry together, in shelf order. */
export function PrintedList({
  entries,
  records,
}: {
  entries: Entry[];
  records: Records;
}): ReactElement | null {
  if (!useIsPrinting()) return null;
  return (
    <table className="stocktake-paper printout">
      <caption>
        <strong>Stocktake at {records.settings.name}</strong>
        Printed {formatLibraryTime(Date.now(), records)}. Phones that had not synced may hold more scans.
      </caption>
      <thead>
        <tr>
          <th>Shelf</th>
          <th>Title</th>
          <th>Barcode</th>
          <th>What is amiss</th>
        </tr>
      </thead>
      <tbody>
        {entries.map(({ kind, barcode, shelf, title, remark }) => (
          <tr key={`${kind} ${barcode}`}>
            <td>{shelf}</td>
            <td>{dotted(title.title, title.author)}</td>
            <td>{barcode}</td>
            <td>{kind === "missing" ? `Missing. ${remark}` : remark}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
