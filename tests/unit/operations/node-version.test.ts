import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../../scripts/run.js";
import { Child } from "../../support/child.ts";

const read = (file: string) => JSON.parse(readFileSync(join(ROOT, file), "utf8"));
const { engines } = read("package.json");
// The library with which npm reads ranges. This tool brings it along.
const semver = createRequire(join(ROOT, "node_modules/@microsoft/api-extractor/"))("semver");

/** Asks for a task that does not exist, so that only the check runs. */
async function complaintOn(version: string) {
  const pretend = `data:text/javascript,Object.defineProperty(process.versions,"node",{value:"${version}"})`;
  const child = new Child(process.execPath, ["--import", pretend, "scripts/tasks.js", "none"], { cwd: ROOT });
  return (await child.ended).stderr;
}

test("every locked package runs on every Node.js that engines names", () => {
  const narrower = Object.entries<{ engines?: { node?: string } }>(read("package-lock.json").packages).filter(
    ([, locked]) => !semver.subset(engines.node, locked.engines?.node ?? "*"),
  );
  expect(narrower.map(([path]) => path)).toEqual([]);
});

test("the scripts stop on a Node.js that engines leaves out and name the right ones, but only warn on a later one", async () => {
  for (const version of [
    "18.20.8",
    "20.18.3",
    "20.19.0",
    "21.7.3",
    "22.11.0",
    "22.13.0",
    "23.11.1",
    "24.0.0",
  ]) {
    const complaint = await complaintOn(version);
    if (semver.satisfies(version, engines.node)) expect(complaint).toMatch(/^Name one of these tasks/);
    else expect(complaint).toMatch(new RegExp(`^This is Node.js ${version}.* 22\\.13.*\\n$`));
  }
  expect(await complaintOn("22.11.0")).not.toContain("Name one of these tasks");
  expect(await complaintOn("99.0.0")).toMatch(/^This is Node.js 99.*\nName one of these tasks/);
});
