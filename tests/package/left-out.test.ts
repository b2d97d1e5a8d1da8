import { join } from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { noteLeftOut, reportingLeftOut } from "../../scripts/left-out.js";
import { PROGRAMS } from "../../scripts/programs.js";
import { ROOT } from "../../scripts/run.js";

const SUITE = join(ROOT, "tests/cluster/cluster.test.ts");

beforeEach(() => {
  // Stubbed, so that the run that this test is part of gets its own file back.
  vi.stubEnv("LEFT_OUT_FILE", undefined);
  vi.stubEnv("CI", undefined);
  return () => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  };
});

async function reportAfter(runTests) {
  const printed = vi.spyOn(console, "log").mockImplementation(() => {});
  await reportingLeftOut(async () => runTests());
  return printed.mock.lastCall[0].trim();
}

test("npm test ends by naming the suites that it left out, and how to add them", async () => {
  const report = await reportAfter(() => {
    for (const lack of ["nginx", "nginx", "a git clone"]) noteLeftOut(lack, SUITE);
  });
  expect(report).toContain("want of nginx:\n  tests/cluster/cluster.test.ts (2 tests)\nTo add them: ");
  expect(report).toContain("(1 test)\nTo add them: Install git, and clone the repository.");
  expect(await reportAfter(() => {})).toBe("No suite was left out.");
});

test("it also names a missing program that no test got as far as asking for", async () => {
  vi.spyOn(PROGRAMS.PgBouncer, "find").mockReturnValue(undefined);
  expect(await reportAfter(() => noteLeftOut("PostgreSQL", SUITE))).toContain("may also need PgBouncer.");
});

test("nothing is left out in CI, or where no report would follow", async () => {
  expect(() => noteLeftOut("nginx", SUITE)).toThrow("This needs nginx.");
  vi.stubEnv("CI", "true");
  await expect(reportAfter(() => noteLeftOut("nginx", SUITE))).rejects.toThrow("This needs nginx.");
});
