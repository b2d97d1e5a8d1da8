import { expect, test } from "vitest";
import { createWaiters } from "../../../sync-server/bus/streams/waiters.ts";

test("a crowd is told of a move at once but resumes in turns, and another stream's waiter does not queue behind it", () => {
  const laterTurns: (() => void)[] = [];
  const after = (_ms: number, action: () => void) => {
    laterTurns.push(action);
    return () => {};
  };
  const waiters = createWaiters({ now: () => 0, after });
  const told: string[] = [];
  const resumed: string[] = [];
  const crowd = Array.from({ length: 1000 }, (_, index) => `user${index}`);
  for (const name of [...crowd, "loner"]) {
    const waiter = { onMove: () => told.push(name), resume: () => resumed.push(name) };
    waiters.add(name === "loner" ? "quiet" : "crowded", waiter);
  }

  waiters.wake(["crowded", "quiet"]);
  expect(told).toHaveLength(1001);
  expect(resumed).toContain("loner");
  expect(resumed.length).toBeLessThan(200);
  for (const turn of laterTurns) turn();
  expect(resumed.filter((name) => name !== "loner")).toEqual(crowd);
});
