// Plain values are those that JSON carries unchanged. It drops a field that is `undefined`, and the sign of
// a zero, and neither counts as a change.
import { LIMITS } from "../protocol/limits.ts";

/** Far below the depth at which a JSON parser or a browser's store runs out of stack. */
const DEEPEST = 500;

/** True of another frame's objects too, and of a Proxy around one, as Vue and Svelte make. */
export function isPlainRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
}

function isPlainScalar(value: unknown): boolean {
  return value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

/** A part of a value that JSON would change, drop or throw on. */
export interface Oddity {
  /** Such as `AddNote.tags.0`. */
  path: string;
  /** Such as `an instance of Date`. */
  what: string;
  /** It has a `toJSON`, by which it says how it is to travel. */
  hasJsonForm: boolean;
}

function describe(value: unknown): string {
  if (value === undefined || typeof value === "number") return String(value);
  return typeof value === "object" ? `an instance of ${value?.constructor?.name}` : `a ${typeof value}`;
}

/** Gives an empty list for a plain value. `name` begins each path. */
export function findOddities(name: string, root: unknown): Oddity[] {
  const oddities: Oddity[] = [];
  const path: (string | number)[] = [name];
  const ancestors: unknown[] = [];

  function note(what: string, hasJsonForm = false): void {
    // The path to something that is too deep would fill a screen.
    oddities.push({ path: path.slice(0, LIMITS.depth).join("."), what, hasJsonForm });
  }

  function visitPart(key: string | number, part: unknown): void {
    path.push(key);
    visit(part);
    path.pop();
  }

  function visit(value: unknown): void {
    if (isPlainScalar(value)) return;
    if (!Array.isArray(value) && !isPlainRecord(value)) {
      note(describe(value), (value as Partial<Date> | undefined)?.toJSON?.() != null);
    } else if (ancestors.includes(value)) note("a reference to something that holds it");
    else if (ancestors.length === DEEPEST) note(`nested more than ${DEEPEST} levels deep`);
    else {
      ancestors.push(value);
      if (Array.isArray(value))
        for (let index = 0; index < value.length; index++) visitPart(index, value[index]);
      else for (const key of Object.keys(value)) if (value[key] !== undefined) visitPart(key, value[key]);
      ancestors.pop();
    }
  }

  if (root !== undefined) visit(root);
  return oddities;
}

/** Whether `value` is `original` or an exact copy, and JSON would carry it whole, with no field dropped. */
export function isPlainCopy(value: unknown, original: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return value === original && isPlainScalar(value);
  if (depth === DEEPEST) return false;
  if (Array.isArray(value)) {
    if (!Array.isArray(original) || original.length !== value.length) return false;
    for (let index = 0; index < value.length; index++)
      if (!isPlainCopy(value[index], original[index], depth + 1)) return false;
    return true;
  }
  if (!isPlainRecord(value) || !isPlainRecord(original)) return false;
  // Every row of every response comes through here, and `for…in` makes no list of its keys.
  let surplusKeys = 0;
  for (const key in value) {
    if (!isPlainCopy(value[key], original[key], depth + 1)) return false;
    surplusKeys++;
  }
  for (const _ in original) surplusKeys--;
  return surplusKeys === 0;
}

/** The value as its reader gets it. Throws where `JSON.stringify` does. */
export function throughJson(value: unknown): unknown {
  const json = JSON.stringify(value);
  return json && JSON.parse(json);
}

/**
 * Copies the lists, records and dates in a value, so that it no longer changes with its source. Anything else
 * is kept as it is, to be refused by name when it is sent.
 */
export function copyOf<T>(root: T): T {
  const ancestors: unknown[] = [];
  const copies: unknown[] = [];

  function copy(value: unknown): unknown {
    if (value instanceof Date) return new Date(value);
    if (!(Array.isArray(value) || isPlainRecord(value)) || ancestors.length === DEEPEST) return value;
    if (ancestors.includes(value)) return copies[ancestors.indexOf(value)];
    const copied = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
    ancestors.push(value);
    copies.push(copied);
    for (const key of Object.keys(copied)) copied[key] = copy(copied[key]);
    ancestors.pop();
    copies.pop();
    return copied;
  }

  return copy(root) as T;
}

/** What an instance of a class holds, as a value that can be compared. */
function contentOf(instance: Partial<Date & Iterable<unknown>>): unknown {
  if (instance.toJSON) return instance.toJSON();
  return Symbol.iterator in instance ? [...(instance as Iterable<unknown>)] : { ...instance };
}

/** At least one of the two must have no cycle. */
export function isSameValue(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.findIndex((item, index) => !isSameValue(item, b[index])) < 0;
  }
  if (isPlainRecord(a) && isPlainRecord(b)) {
    return (
      Object.keys(a).every((key) => isSameValue(a[key], b[key])) &&
      Object.keys(b).every((key) => Object.hasOwn(a, key) || b[key] === undefined)
    );
  }
  return Object.getPrototypeOf(a) === Object.getPrototypeOf(b) && isSameValue(contentOf(a), contentOf(b));
}
