// A value reaches its reader as it was given, or is refused where it is given, with the field's name.
import { InvalidMessage } from "../errors.ts";
import { findOddities, isPlainRecord, isSameValue, type Oddity, throughJson } from "./plain.ts";

/** What the value's reader does with it, such as parsing it by a schema. Throws for one that does not fit. */
export type Read = (value: unknown) => unknown;

type Fields = Record<string, unknown>;

export type Attempt<T = unknown> = { ok: true; value: T } | { ok: false; error: unknown };

export function attempt<T>(work: () => T): Attempt<T> {
  try {
    return { ok: true, value: work() };
  } catch (error) {
    return { ok: false, error };
  }
}

/** There must be at least one oddity. The reader's complaint, if it made one, tells which is to blame. */
export function refusalOfOddities(oddities: Oddity[], arrived?: Attempt): InvalidMessage {
  const complaint = arrived?.ok === false ? String(arrived.error) : "";
  const { path, what } = (oddities.find((oddity) => complaint.includes(`${oddity.path}:`)) ??
    oddities.find(({ hasJsonForm }) => !hasJsonForm) ??
    oddities[0]) as Oddity;
  return new InvalidMessage(
    `${path} is ${what}, which JSON cannot carry. Use text, a finite number, or a plain list or object.`,
  );
}

/** `first` and `second` are two parses of one value. A part that differs between them is random, and is skipped. */
function matchesWhereSteady(arrived: unknown, first: unknown, second: unknown): boolean {
  const all = [arrived, first, second];
  if (!all.every(Array.isArray) && !all.every(isPlainRecord)) {
    return isSameValue(arrived, first) || !isSameValue(first, second);
  }
  const [a, b, c] = all as [Fields, Fields, Fields];
  return Object.keys({ ...a, ...b }).every((key) => matchesWhereSteady(a[key], b[key], c[key]));
}

/**
 * Gives the value as it travels. One that is not plain passes only if its reader loses nothing by that, as
 * when a schema turns a date's text into a date again, or drops the field.
 */
export function encodeValue(name: string, value: unknown, read: Read = (same) => same): unknown {
  const oddities = findOddities(name, value);
  if (oddities.length === 0) return throughJson(value);

  const sent = attempt(() => throughJson(value));
  if (!sent.ok) throw refusalOfOddities(oddities);
  const meant = attempt(() => read(value));
  const arrived = attempt(() => read(sent.value));
  if (!arrived.ok && !meant.ok) throw meant.error;
  // A reader that takes only the JSON form, such as text for a date, has asked for that form.
  const isIntact = meant.ok
    ? arrived.ok && matchesWhereSteady(arrived.value, meant.value, read(value))
    : oddities.every(({ hasJsonForm }) => hasJsonForm);
  if (!isIntact) throw refusalOfOddities(oddities, arrived);
  return sent.value;
}

/** For a value whose schema is not known here. A part with a `toJSON` passes, since that schema may want it. */
export function encodeUndeclared(name: string, value: unknown): unknown {
  const oddities = findOddities(name, value).filter(({ hasJsonForm }) => !hasJsonForm);
  if (oddities.length > 0) throw refusalOfOddities(oddities);
  return throughJson(value);
}
