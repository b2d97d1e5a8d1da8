import fc from "fast-check";
import { expect, test } from "vitest";
import { applyPatch, checksumOf } from "../../../shared/bus/protocol/patch.ts";
import { diff } from "../../../sync-server/bus/responses/diff.ts";
import { longChecksumOf } from "../../../sync-server/bus/responses/long-checksum.ts";

const RUNS = { numRuns: 1500 };

/** Checks the patch as a device gets it, and gives its length. */
function patchLength(base: string, text: string): number {
  const parts = Buffer.from(JSON.stringify(diff(base, text))).toString();
  const patched = applyPatch(base, { base: "", parts: JSON.parse(parts), checksum: checksumOf(text) });
  expect(patched === text).toBe(true);
  return parts.length;
}

// The three books differ in their second code unit alone.
const texts = fc.oneof(
  ...[[..."ab"], [..."📖📗📘a"], ['{"id":', '"title":"The same title again",', "1", "2", "},"]].map((units) =>
    fc.string({ unit: fc.constantFrom(...units), maxLength: 400, size: "max" }),
  ),
  fc.string({ unit: "binary", maxLength: 300, size: "max" }),
  fc.tuple(fc.string({ maxLength: 20 }), fc.nat(300)).map(([unit, count]) => unit.repeat(count)),
);

test("a patch between any two texts gives the second", () => {
  fc.assert(
    fc.property(texts, texts, (base, text) => void patchLength(base, text)),
    RUNS,
  );
});

test("a patch gives a text that is made of new parts and stretches of its base, cut anywhere", () => {
  const pieces = fc.array(fc.oneof(fc.string({ unit: "binary" }), fc.tuple(fc.nat(), fc.nat(1500))));
  fc.assert(
    fc.property(texts, pieces, (base, some) => {
      const stretch = ([start, length]) => base.slice(start % (base.length + 1)).slice(0, length);
      patchLength(base, some.map((piece) => (typeof piece === "string" ? piece : stretch(piece))).join(""));
    }),
    RUNS,
  );
});

const job = (id: number) => ({
  id: `job-${id}`,
  title: `Service boiler ${id}`,
  status: "open",
  notes: "",
  done: false,
});
const uniform = () => ({ title: "Service the boiler", status: "open", done: false });

test.each([
  ["distinct", job],
  ["identical", uniform],
])("a patch for a list of 5,000 %s rows costs what changed", (_, rowOf) => {
  const rows: object[] = Array.from({ length: 5000 }, (_, id) => rowOf(id));
  const cost = (changed: object[]) => patchLength(JSON.stringify(rows), JSON.stringify(changed));
  const edit = (row: object) => ({ ...row, status: "under way" });
  const editWhere = (is: (at: number) => boolean) => rows.map((row, at) => (is(at) ? edit(row) : row));

  expect(cost(editWhere((at) => at === 2500))).toBeLessThan(60);
  expect(cost([job(-1), ...rows])).toBeLessThan(130);
  expect(cost([job(-1), ...rows.slice(0, -1)])).toBeLessThan(160);
  expect(cost(rows.filter((_, at) => at !== 1234))).toBeLessThan(60);
  expect(cost([edit(rows[4990]), ...rows.filter((_, at) => at !== 4990)])).toBeLessThan(160);
  expect(cost([...rows.slice(2500), ...rows.slice(0, 2500)])).toBeLessThan(100);
  expect(cost(editWhere((at) => at % 50 === 7))).toBeLessThan(100 * 40);
  expect(cost(rows.filter((_, at) => at % 50 !== 7))).toBeLessThan(100 * 30);
  expect(cost(editWhere(() => true))).toBeLessThan(5000 * 45);
});

/** How often each character is read one by one. */
function readsForEach([base, text]: [string, string]): number {
  const { charCodeAt } = String.prototype;
  let reads = 0;
  String.prototype.charCodeAt = function (this: string, at) {
    reads++;
    return charCodeAt.call(this, at);
  };
  try {
    diff(base, text);
  } finally {
    String.prototype.charCodeAt = charCodeAt;
  }
  return reads / (base.length + text.length);
}

const jobsFrom = (first: number) => JSON.stringify(Array.from({ length: 500 }, (_, at) => job(first + at)));

test.each([-2, -1, 1, 2])("a list that has slid by %i rows is patched with no search", (rows) => {
  expect(patchLength(jobsFrom(10), jobsFrom(10 + rows))).toBeLessThan(Math.abs(rows) * 100 + 50);
  expect(readsForEach([jobsFrom(10), jobsFrom(10 + rows)])).toBeLessThan(0.05);
});

test("a match ends exactly at a change, wherever that lies among the strides", () => {
  const base = jobsFrom(0).slice(0, 1100);
  for (let at = 1; at < base.length - 1; at++) {
    const text = `${base.slice(0, at)}§${base.slice(at + 1)}`;
    expect(diff(base, text)).toEqual([[0, at], "§", [at + 1, base.length - at - 1]]);
    patchLength("a".repeat(at), "a".repeat(1100));
    patchLength("a".repeat(1100), "a".repeat(at));
  }
});

test("the server's checksum is the device's, at any length and for any code unit", () => {
  const text = `\0\uffff\ud83dé📖${jobsFrom(0)}`;
  for (const length of [0, 1, 2, 3, 4, 5, 6, 7, 8191, 8192, 8193, 16_387, text.length])
    expect(longChecksumOf(text.slice(0, length))).toBe(checksumOf(text.slice(0, length)));
  expect(new Set(["", "\0", "ab", "ba", "\0ab", "ab\0", "a\u0162"].map(checksumOf)).size).toBe(7);
});

test("the work grows with the length alone, whatever the texts repeat", () => {
  const noise = (length: number, seed: number) =>
    fc.sample(fc.noBias(fc.constantFrom("a", "b")), { numRuns: length, seed }).join("");
  const shapes: ((length: number) => [string, string])[] = [
    (length) => [`x${"a".repeat(length)}x`, `${"a".repeat(40)}b`.repeat(length / 41)],
    (length) => [`${"a".repeat(1000)}b`.repeat(length / 1001), `x${"a".repeat(length)}x`],
    (length) => ["ab".repeat(length / 2), `${"ba".repeat(8)}c`.repeat(length / 17)],
    (length) => [noise(length, 1), noise(length, 2)],
  ];
  for (const shape of shapes) {
    const reads = readsForEach(shape(200_000));
    expect(reads).toBeGreaterThan(0.5);
    expect(reads).toBeLessThan(50);
  }
});
