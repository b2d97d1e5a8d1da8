import { expect, test } from "vitest";
import { gzippedSize } from "../bench/scenarios/size.ts";

const BUDGET = 34_000;

test("the client, the worker and the hooks stay within their size budget", async () => {
  expect(await gzippedSize("all")).toBeLessThanOrEqual(BUDGET);
});
