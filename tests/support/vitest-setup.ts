import { beforeEach } from "vitest";
import { setCurrentTest } from "./programs.ts";

beforeEach(({ task, skip }) => {
  setCurrentTest(() => ({ file: task.file.filepath, skip }));
  return () => setCurrentTest(undefined);
});
