import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./run.js";

/**
 * Stops on a Node.js that `engines` leaves out. npm would only warn, skip the packages that need a later
 * one, and leave the build to fail for want of them. A version after all that it names gets a try.
 * @returns {void}
 */
export function checkNodeVersion() {
  /** @type {string} Has the form `^20.19.0 || ^22.13.0`. */
  const range = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).engines.node;
  const earliest = [...range.matchAll(/\^(\d+)\.(\d+)/g)].map((match) => ({
    major: Number(match[1]),
    minor: Number(match[2]),
  }));
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (earliest.some((version) => major === version.major && minor >= version.minor)) return;

  const names = earliest.map((version) => `${version.major}${version.minor ? `.${version.minor}+` : ""}`);
  const choice = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(names);
  const found = `This is Node.js ${process.versions.node}`;
  if (earliest.some((version) => major <= version.major)) throw new Error(`${found}. Install ${choice}.`);
  console.error(`${found}, which is newer than the dependencies. If they fail, install ${choice}.`);
}
