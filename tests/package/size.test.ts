import { expect, test } from "vitest";
import { gzippedSize } from "../bench/scenarios/size.ts";

// Lower it whenever the bundle shrinks. docs/performance.md has the target, and what stands in its way.
const BUDGET = 14_600;

test("the client, the worker and the hooks stay within their size budget", async () => {
  expect(await gzippedSize("all")).toBeLessThanOrEqual(BUDGET);
});
