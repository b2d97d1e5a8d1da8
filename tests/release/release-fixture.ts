import { test as base } from "@playwright/test";
import { buildRelease, RELEASES, type Release } from "../../scripts/release.js";

interface WorkerFixtures {
  /** Every test runs once for each release. */
  release: Release;
  /** Where the release is built, laid out as a checkout is. */
  releaseFolder: string;
}

export const test = base.extend<object, WorkerFixtures>({
  release: [RELEASES[0], { option: true, scope: "worker" }],
  releaseFolder: [async ({ release }, use) => use(await buildRelease(release)), { scope: "worker" }],
});
