import { isShallowlyEqual } from "./live.ts";
import type { Live } from "./types.ts";

/** One live value that is worked out from several. */
export function combineLives<Part, Whole extends object>(
  lives: readonly Live<Part>[],
  combine: (parts: Part[]) => Whole,
): Live<Whole> {
  let last: { parts: Part[]; whole: Whole } | undefined;

  function get(): Whole {
    const parts = lives.map((live) => live.get());
    if (last && isShallowlyEqual(parts, last.parts)) return last.whole;
    const whole = combine(parts);
    last = { parts, whole: last && isShallowlyEqual(whole, last.whole) ? last.whole : whole };
    return last.whole;
  }

  function subscribe(listener: () => void): () => void {
    let seen: Whole;
    function check(): void {
      if (seen === get()) return;
      seen = get();
      listener();
    }
    const stops = lives.map((live) => live.subscribe(check));
    seen = get();
    return () => {
      for (const stop of stops) stop();
    };
  }

  return { get, subscribe };
}
