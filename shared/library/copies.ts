import * as v from "valibot";
import { collection, command, predictRow } from "../bus/index.ts";
import { Catalogue } from "./catalogue.ts";
import { Barcode, Id, text } from "./fields.ts";
import { Holds } from "./holds.ts";
import { copyKey, titleKey } from "./keys.ts";
import { Loans } from "./open-loans.ts";

export const COPY_STATES = ["lost", "damaged", "repair", "withdrawn"] as const;
/** Why a copy is out of circulation. Such a copy is promised to nobody. */
export const CopyState = v.picklist(COPY_STATES, "Choose lost, damaged, repair or withdrawn.");
export type CopyState = (typeof COPY_STATES)[number];

/** A copy in one of these states is not expected back, so it no longer counts among its title's copies. */
export const GONE_STATES: readonly CopyState[] = ["lost", "withdrawn"];

export function isGone(state: CopyState | null | undefined): boolean {
  return !!state && GONE_STATES.includes(state);
}

export const COPY_NOTE_LIMIT = 300;

export const Copy = v.object({
  barcode: v.string(),
  bookId: v.string(),
  // A copy in circulation has none of the rest.
  state: v.optional(CopyState),
  /** When it was given its state. */
  since: v.optional(v.number()),
  note: v.optional(v.string()),
  /** The id of the file that holds a photo of the damage. */
  photo: v.optional(v.string()),
});
export type Copy = v.InferOutput<typeof Copy>;

export function inCirculation({ barcode, bookId }: Copy): Copy {
  return { barcode, bookId };
}

export const Copies = collection("Copies", { row: Copy, key: (copy) => copy.barcode });

/** Where another title has the barcode, that one keeps it, and a conflict is listed. */
export const AddCopy = command("AddCopy", {
  input: v.object({ barcode: Barcode, bookId: Id }),
  needs: ({ bookId }) => [titleKey(bookId)],
  creates: ({ barcode, bookId }) => [copyKey(bookId, barcode)],
  affects: (copy) => [predictRow(Copies, copy.barcode, (row) => row ?? copy)],
});

/**
 * With `null`, the copy is back in circulation. Only `lost` ends its loan. A marking gives way to a later marking or
 * check-out, and `lost` to a later check-in too, whichever the library hears of first.
 */
export const SetCopyState = command("SetCopyState", {
  input: v.object({
    barcode: Barcode,
    state: v.nullable(CopyState),
    note: v.optional(text(COPY_NOTE_LIMIT)),
    /** An id from `client.attach`. */
    photo: v.optional(Id),
    /** With no new photo, the one that the copy has stays. */
    keepPhoto: v.optional(v.boolean()),
    /** The loan that the desk saw, which the marking follows whatever the clocks say. */
    loanId: v.optional(Id),
    /** The hold for which this very copy was waiting at the desk. */
    holdId: v.optional(Id),
  }),
  files: ({ photo }) => [photo],
  affects: ({ barcode, state, note, photo, keepPhoto, holdId }, { sentAt }) => [
    predictRow(Copies, barcode, (copy) => {
      if (!copy || !state) return copy && inCirculation(copy);
      const kept = keepPhoto ? copy.photo : undefined;
      return { ...copy, state, since: sentAt, note: note || undefined, photo: photo ?? kept };
    }),
    ...(state === "lost" ? [predictRow(Loans, barcode, () => undefined)] : []),
    ...(state && holdId ? [predictRow(Holds, holdId, (hold) => hold && { ...hold, picked: false })] : []),
  ],
});

/** Refused while it is on loan. */
export const RemoveCopy = command("RemoveCopy", {
  input: v.object({
    barcode: Barcode,
    /** The title that the device showed the copy under. */
    bookId: v.optional(Id),
  }),
  needs: ({ barcode, bookId }) => (bookId ? [copyKey(bookId, barcode)] : []),
  affects: ({ barcode }) => [predictRow(Copies, barcode, () => undefined)],
});

/** Removes the copy, and with it a title that was added by its ISBN and that nobody else has used. */
export const UndoScan = command("UndoScan", {
  input: v.object({ barcode: Barcode, bookId: Id }),
  needs: ({ barcode, bookId }) => [copyKey(bookId, barcode)],
  affects: ({ barcode, bookId }) => [
    predictRow(Copies, barcode, () => undefined),
    predictRow(Catalogue, bookId, () => undefined),
  ],
});
