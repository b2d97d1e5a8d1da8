import { Copies } from "../../../../shared/library/copies.ts";
import { Loans } from "../../../../shared/library/loans.ts";
import {
  CloseStocktake,
  MarkReshelved,
  ScanShelf,
  ShelfScans,
  StartStocktake,
  StocktakeMovements,
  Stocktakes,
  UndoShelfScan,
} from "../../../../shared/library/stocktake.ts";
import { answer, consume, consumeDeferred, supply } from "../app.ts";
import { RETURNS_TOPIC, readMovements } from "./movements.ts";
import { ClearShelfScans } from "./stocktake-store.ts";

export const stocktakeHandlers = [
  consume(StartStocktake, (_input, { session, sentAt }) => session.stocktakes.start(sentAt)),
  consume(CloseStocktake, ({ startedAt }, { session, sentAt }) =>
    session.stocktakes.close(startedAt, sentAt),
  ),
  consume(ScanShelf, (scan, { session, sentAt }) => session.stocktakes.record(scan, sentAt)),
  consume(UndoShelfScan, ({ id }, { session }) => session.stocktakes.undo(id)),
  consume(MarkReshelved, ({ id }, { session }) => session.stocktakes.markReshelved(id)),
  consumeDeferred(ClearShelfScans, (_input, { session }) => session.stocktakes.clearIfDue()),

  supply(
    Stocktakes,
    async (_keys, { session }) => {
      const latest = await session.stocktakes.latest();
      return latest ? [latest] : [];
    },
    { table: { name: "stocktakes", key: "id" } },
  ),
  supply(ShelfScans, (ids, { session }) => session.stocktakes.scans(ids), {
    table: { name: "shelf_scans", key: "id" },
  }),
  answer(
    StocktakeMovements,
    async (_input, { db, session }) => readMovements(db, await session.stocktakes.latest()),
    { dependsOn: [Stocktakes, Loans, Copies, RETURNS_TOPIC], shared: true },
  ),
];
