/** A scanner never rests this long between two keys. */
const PAUSE_MS = 1000;
/** Nor does a person type a whole barcode this fast. */
const SCANNER_MS_PER_KEY = 35;
const SHORTEST_SCAN = 4;

type Key = Pick<KeyboardEvent, "key" | "timeStamp">;

/** Tells a scanner from fingers. Given each key in turn, it gives the code at the Enter or Tab that ends a scan. */
export function createBurst(): (event: Key) => string | undefined {
  let text = "";
  let [startedAt, endedAt] = [0, 0];
  return ({ key, timeStamp }) => {
    if (timeStamp - endedAt > PAUSE_MS || key === "Backspace") text = "";
    if (key.length === 1) {
      if (text === "") startedAt = timeStamp;
      endedAt = timeStamp;
      text += key;
    }
    if (key !== "Enter" && key !== "Tab") return undefined;
    const code = text.trim();
    text = "";
    return code.length >= SHORTEST_SCAN && endedAt - startedAt < code.length * SCANNER_MS_PER_KEY
      ? code
      : undefined;
  };
}

export function takesTyping(target: EventTarget | null): boolean {
  return target instanceof Element && target.matches("input:not([type=checkbox]), textarea, select");
}
