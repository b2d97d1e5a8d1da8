import { expect, test } from "vitest";
import { shippedSizes } from "../bench/scenarios/size.ts";

const sizes = await shippedSizes();

// This stops growth that nobody has chosen. The benchmark's target is lower, and docs/performance.md reports the miss.
test("the page and the worker together stay within 52 kB", () => {
  expect(sizes.page + sizes.worker).toBeLessThanOrEqual(52_000);
});

test("the page's code for attaching and showing files is a file of its own", () => {
  expect(sizes.files).toBeGreaterThan(3000);
});

test("the page's engine is a file of its own", () => {
  expect(sizes.fallback).toBeGreaterThan(sizes.worker / 3);
});
