import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { ROOT } from "../../scripts/run.js";
import starterManifest from "../../starter/package.json" with { type: "json" };
import { readTutorial } from "../support/tutorial.ts";

const { files, unlisted, edits } = readTutorial();

test("the tutorial lists each of the starter's files to the letter, or says what it does", () => {
  const starter = join(ROOT, "starter");
  const shipped = readdirSync(starter, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name !== "README.md")
    .map((entry) => join(entry.parentPath, entry.name))
    .map((file) => [relative(starter, file), readFileSync(file, "utf8")]);
  expect([...files.map(({ path }) => path), ...unlisted].sort()).toEqual(
    shipped.map(([path]) => path).sort(),
  );
  expect(Object.fromEntries(shipped)).toMatchObject(
    Object.fromEntries(files.map(({ path, text }) => [path, text])),
  );
});

test("the tutorial installs the tarball that npm run pack:bus writes", () => {
  const page = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
  expect(page).toContain(`npm install ../alexandria-bus-${manifest.version}.tgz`);
});

test("a new command, with its prediction, consumer and button, takes under 30 lines", () => {
  const command = edits.filter(({ step }) => step.endsWith("Add a command"));
  expect([...new Set(command.map(({ path }) => path.split("/")[0]))]).toEqual(["shared", "server", "web"]);
  expect(command.flatMap(({ text }) => text.match(/^[+-]/gm) ?? []).length).toBeLessThan(30);
});

test("the starter asks for the versions that it is tested with", () => {
  const tested = { ...manifest.dependencies, ...manifest.peerDependencies, ...manifest.devDependencies };
  expect(tested).toMatchObject({ ...starterManifest.dependencies, ...starterManifest.devDependencies });
});
