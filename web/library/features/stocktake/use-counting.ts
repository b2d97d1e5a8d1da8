import { useRef } from "react";
import { newId } from "../../../../shared/library/identifiers.ts";
import {
  ScanShelf,
  type ShelfScan,
  ShelfScans,
  type Stocktake,
  UndoShelfScan,
} from "../../../../shared/library/stocktake.ts";
import { useClient } from "../../../bus/react/index.ts";
import { useDraft, useSend } from "../../ui/index.ts";
import { signal } from "../scanning/signal.ts";
import type { Records } from "../staff/records.ts";
import { liveTable } from "../use-table.ts";
import { judgeScan, type Verdict } from "./judge-scan.ts";

/** `id` is that of the scan, where one was recorded. */
export type LoggedScan = Verdict & { id: string };

/** What is on the screen. The scans themselves are in the outbox and the records. */
interface CountingState {
  /** Undefined while one is being chosen. */
  shelf?: ShelfScan["shelf"];
  /** Newest first. */
  log: LoggedScan[];
}

export interface Counter extends CountingState {
  takeShelf(shelf: ShelfScan["shelf"] | undefined): void;
  scan(code: string): void;
  undo(scan: LoggedScan): void;
}

const SCANS_SHOWN = 20;

export function useCounting(stocktake: Stocktake, records: Records): Counter {
  const client = useClient();
  const send = useSend();
  const [state = { log: [] }, store] = useDraft<CountingState>("stocktake");
  // A scanner is quicker than the screen.
  const latest = useRef(state);

  const update = (changes: Partial<CountingState>): void => {
    latest.current = { ...latest.current, ...changes };
    store(latest.current);
  };
  const show = (scan: LoggedScan): void => {
    const others = latest.current.log.filter(({ id }) => id !== scan.id);
    update({ log: [scan, ...others].slice(0, SCANS_SHOWN) });
  };

  return {
    ...state,
    takeShelf: (shelf) => update({ shelf, log: shelf === undefined ? latest.current.log : [] }),
    scan(code) {
      const { shelf = "" } = latest.current;
      const scans = liveTable(client, ShelfScans).get().rows;
      const verdict = judgeScan(code, { stocktake, scans, shelf }, records);
      const { barcode, heading, kind } = verdict;
      const id = newId();
      show({ ...verdict, id });
      if (kind === "odd" || kind === "refused") signal("look");
      if (barcode === undefined) return;
      client.send(ScanShelf({ id, barcode, shelf, startedAt: stocktake.startedAt })).catch((error: Error) => {
        signal("look");
        show({ id, kind: "refused", heading, text: `Not saved, so scan it again. ${error.message}` });
      });
    },
    async undo({ id, heading }) {
      if (await send(UndoShelfScan({ id }))) show({ id, kind: "unchanged", heading, text: "Scan undone." });
    },
  };
}
