// Values that apps really hand over, and that JSON, a database or a browser's store may not take as they are.
import fc from "fast-check";

class Point {
  x = 1;
}

const nested = (levels: number) => Array.from({ length: levels }).reduce((inner) => [inner], "core");

function cycle() {
  const parent = { children: [] };
  parent.children.push({ parent }, { parent });
  return parent;
}

export const awkwardText = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.constantFrom(
    ...[
      "",
      " ",
      "\0",
      "a\0b",
      "\ud83d",
      "\udc00x",
      "\u2028",
      "é",
      "e\u0301",
      "👩‍👩‍👧",
      "\\u0000",
      "\"'); --",
    ],
    ...["__proto__", "constructor", "toJSON", "null", "1.0", "a(b)", "?,!#", "%s %d", "</script>"],
    "語".repeat(200),
    "x".repeat(201),
    "x".repeat(5000),
  ),
);

const awkwardNumber = fc.oneof(
  fc.double(),
  fc.constantFrom(Number.NaN, 1 / 0, -1 / 0, 2 ** 53 + 2, 1e21, 5e-324, 0.1 + 0.2),
);

/** Each is made anew, since the bus or a test might change one. */
const awkwardObject = fc
  .constantFrom(
    () => 10n,
    () => new Date(0),
    () => new Date(Number.NaN),
    () => new Map([["a", 1]]),
    () => new Set([1]),
    () => new Uint8Array([1, 2]),
    () => new Point(),
    () => new Error("A value."),
    () => /a/,
    () => Symbol("a"),
    () => () => 1,
    () => Promise.resolve(1),
    () => ({ toJSON: () => "something else" }),
    () => [undefined],
    () => Array(2),
    () => JSON.parse('{"__proto__": {"admin": true}}'),
    () => new Proxy({ list: new Proxy([1], {}) }, {}),
    cycle,
    () => nested(25),
    () => nested(40),
    () => nested(20_000),
    () => "x".repeat(300_000),
    () => Array.from({ length: 20_000 }, (_, index) => index),
  )
  .map((make) => make());

// The sign of a zero is not kept, and docs/api.md says so.
const leaf = fc.oneof(
  awkwardText,
  awkwardNumber.filter((number) => !Object.is(number, -0)),
  awkwardObject,
  fc.constantFrom(null, true, false),
);

export const awkwardValue = fc.oneof(
  leaf,
  fc.array(leaf, { maxLength: 3 }),
  fc.dictionary(awkwardText, leaf, { maxKeys: 3, noNullPrototype: true }),
);
