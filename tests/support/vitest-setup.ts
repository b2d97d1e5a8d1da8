import { randomInt } from "node:crypto";
import fc from "fast-check";
import { beforeEach } from "vitest";
import { setCurrentTest } from "./programs.ts";

// One seed for all of a file's random data, so that the one which a failure prints replays the whole test.
fc.configureGlobal({ seed: Number(process.env.SEED ?? randomInt(2 ** 31)) });

beforeEach(({ task, skip }) => {
  setCurrentTest(() => ({ file: task.file.filepath, skip }));
  return () => setCurrentTest(undefined);
});
