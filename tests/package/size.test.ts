import { expect, test } from "vitest";
import { shippedSizes } from "../bench/scenarios/size.ts";

const sizes = await shippedSizes();

test("the page and the worker together stay within 34 kB", () => {
  expect(sizes.page + sizes.worker).toBeLessThanOrEqual(34_000);
});

test("the page's engine is a file of its own", () => {
  expect(sizes.fallback).toBeGreaterThan(sizes.worker / 3);
});
