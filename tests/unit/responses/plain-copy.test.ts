import { expect, test } from "vitest";
import { isPlainCopy } from "../../../shared/bus/values/plain.ts";

test.each([
  [true, [{ a: 1, b: [null, "x"] }], [{ b: [null, "x"], a: 1 }]],
  [true, { a: 1 }, Object.assign(Object.create(null), { a: 1 })],
  [false, { a: 1 }, { a: 1, b: 2 }],
  [false, { a: 1, b: 2 }, { a: 1 }],
  [false, { a: 1 }, { b: 1 }],
  [false, { a: undefined }, { a: undefined }],
  [false, [1, 2], [1, 3]],
  [false, new Array(1), new Array(1)],
  [false, { at: new Date(0) }, { at: new Date(0) }],
])("it is %s that %j is a plain copy of %j", (expected, value, original) => {
  expect(isPlainCopy(value, original)).toBe(expected);
});
