import { useMemo } from "react";
import { Catalogue } from "../../../../shared/library/catalogue.ts";
import { AddCopy, Copies, SetCopyState } from "../../../../shared/library/copies.ts";
import { Holds } from "../../../../shared/library/holds.ts";
import { CheckIn, CheckOut, Loans } from "../../../../shared/library/loans.ts";
import {
  type Movement,
  ShelfScans,
  type Stocktake,
  StocktakeMovements,
} from "../../../../shared/library/stocktake.ts";
import { type Findings, findingsOf } from "../../../../shared/library/stocktake-rules.ts";
import type { Change } from "../../../bus/client/index.ts";
import { useChanges, useQuery } from "../../../bus/react/index.ts";
import { findBarcode, type Records } from "../staff/records.ts";
import { useTable } from "../use-table.ts";

const MOVING_COMMANDS = new Set([CheckOut, CheckIn, AddCopy, SetCopyState].map(({ name }) => name));

/** What this device has done with copies, and the library has yet to hear of. */
function unsentMovements(changes: readonly Change[]): Movement[] {
  return changes
    .filter(({ status }) => status === "waiting")
    .flatMap(({ commands, sentAt }) =>
      commands
        .filter(({ name }) => MOVING_COMMANDS.has(name))
        .map(({ name, input }) => ({
          barcode: (input as { barcode: string }).barcode,
          at: sentAt,
          lentAt: name === CheckOut.name ? sentAt : undefined,
        })),
    );
}

interface FindingsState {
  findings: Findings;
  lateScans: number;
  /** Whether the device has all the records. Until then, a book that seems missing may not be. */
  complete: boolean;
}

export function useFindings(stocktake: Stocktake, records: Records, wholeLibrary: boolean): FindingsState {
  const scanTable = useTable(ShelfScans);
  const tables = [scanTable, useTable(Catalogue), useTable(Copies), useTable(Loans), useTable(Holds)];
  const known = useQuery(StocktakeMovements()).data;
  const changes = useChanges();

  const worked = useMemo(() => {
    // A label that its phone did not know may since have been catalogued in another spelling.
    const scans = Array.from(scanTable.rows.values(), (scan) =>
      records.copies.has(scan.barcode)
        ? scan
        : { ...scan, barcode: findBarcode(records, scan.barcode) ?? scan.barcode },
    );
    const movements = [...(known ?? []), ...unsentMovements(changes)];
    return {
      findings: findingsOf({ stocktake, scans, movements, wholeLibrary }, records),
      lateScans: scans.filter(({ late }) => late).length,
    };
  }, [stocktake, records, wholeLibrary, scanTable, known, changes]);
  return { ...worked, complete: known !== undefined && tables.every(({ complete }) => complete) };
}
