import { howToAdd, noteLeftOut } from "../../scripts/left-out.js";
import { PROGRAMS, type ProgramName } from "../../scripts/programs.js";

/** The test that is running, under Vitest or Playwright. `skip` throws. */
type CurrentTest = () => { file: string; skip(reason: string): void };

let currentTest: CurrentTest | undefined;
const found = new Map<ProgramName, string | undefined>();

export function setCurrentTest(current: CurrentTest | undefined): void {
  currentTest = current;
}

/** Gives a program's path, or PostgreSQL's folder. Where it is missing, the running test is left out. */
export function need(name: ProgramName): string {
  if (!found.has(name)) found.set(name, PROGRAMS[name].find());
  const path = found.get(name);
  if (path) return path;
  const test = currentTest?.();
  if (test) {
    noteLeftOut(name, test.file);
    test.skip(`It needs ${name}.`);
  }
  throw new Error(`This needs ${name}. ${howToAdd(name)}`);
}
