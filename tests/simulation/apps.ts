import { createAlbumApp } from "./album/app.ts";
import { ALBUM_MOVES } from "./album/moves.ts";
import { AlbumScenario } from "./album/scenario.ts";
import { createBoardApp } from "./board/app.ts";
import { BOARD_MOVES } from "./board/moves.ts";
import { BoardScenario } from "./board/scenario.ts";
import { TINY_FOR_FILES } from "./draw-sizes.ts";
import { createLedgerApp } from "./ledger/app.ts";
import { LedgerScenario } from "./ledger/scenario.ts";
import { MODEL_MOVES } from "./model/moves.ts";

/**
 * The ledger is about commands, events and faults. The board is about who may read what, and how it travels.
 * The album is about results, followers and files.
 */
export const APPS = {
  ledger: { createApp: createLedgerApp, Scenario: LedgerScenario, moves: MODEL_MOVES },
  board: { createApp: createBoardApp, Scenario: BoardScenario, moves: BOARD_MOVES },
  album: { createApp: createAlbumApp, Scenario: AlbumScenario, moves: ALBUM_MOVES, tiny: TINY_FOR_FILES },
};

/** Of every twelve seeds, four play the board, three the album and five the ledger. */
export function appNameOf(seed) {
  if (seed % 3 === 0) return "board";
  return [2, 5, 10].includes(seed % 12) ? "album" : "ledger";
}
