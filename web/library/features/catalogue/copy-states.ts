import type { CopyState } from "../../../../shared/library/copies.ts";
import type { Tone } from "../../ui/index.ts";

interface StateWording {
  /** For a badge or a choice. */
  label: string;
  /** To follow "is" or "marked as". */
  phrase: string;
  hint: string;
  tone: Tone;
}

export const COPY_STATE_WORDING: Record<CopyState, StateWording> = {
  lost: { label: "Lost", phrase: "lost", hint: "If it turns up, check it in.", tone: "bad" },
  damaged: { label: "Damaged", phrase: "damaged", hint: "Not fit to lend as it is.", tone: "warn" },
  repair: { label: "In repair", phrase: "in repair", hint: "Being mended, and expected back.", tone: "warn" },
  withdrawn: {
    label: "Withdrawn",
    phrase: "withdrawn",
    hint: "Given away, sold or written off.",
    tone: "neutral",
  },
};
