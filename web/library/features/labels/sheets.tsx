import type { ReactElement } from "react";
import { Bars } from "./bars.tsx";
import type { Sticker } from "./stickers.ts";

export type Kind = "labels" | "cards";
export type Paper = "a4" | "letter";

/** The sizes that go with these are in labels.css. */
export const PER_SHEET: Record<Kind, Record<Paper, number>> = {
  labels: { a4: 21, letter: 30 },
  cards: { a4: 8, letter: 8 },
};

interface SheetsProps {
  kind: Kind;
  paper: Paper;
  library: string;
  /** `undefined` leaves a place empty. */
  stickers: readonly (Sticker | undefined)[];
}

/** What the printer gets, which on screen is its own preview. */
export function Sheets({ kind, paper, library, stickers }: SheetsProps): ReactElement {
  const size = PER_SHEET[kind][paper];
  const places = stickers.map((sticker, place) => ({ sticker, place }));
  const starts = places.filter(({ place }) => place % size === 0).map(({ place }) => place);
  return (
    <div className="sheets printout">
      {starts.map((start) => (
        <div key={start} className={`sheet ${kind} ${paper}`}>
          {places.slice(start, start + size).map(({ sticker, place }) =>
            sticker ? (
              <div key={place} className="sticker">
                <p className="sticker-library">{library}</p>
                <p className="sticker-name">{sticker.name}</p>
                {sticker.author && <p>{sticker.author}</p>}
                <Bars code={sticker.code} />
                <p className="sticker-code">{[sticker.code, sticker.place].filter(Boolean).join(" · ")}</p>
              </div>
            ) : (
              <div key={place} className="sticker used" />
            ),
          )}
        </div>
      ))}
    </div>
  );
}
