import { expect, onTestFinished, test, vi } from "vitest";
import { createWorkerLine } from "../../../web/bus/hosting/worker-line.ts";

test("a late answer on a port that was given up acknowledges nothing", async () => {
  const ports = [];
  vi.useFakeTimers();
  // As in Firefox, these deliver even after they are closed.
  vi.stubGlobal(
    "MessageChannel",
    class {
      port1 = { postMessage() {}, close() {} };
      constructor() {
        ports.push(this.port1);
      }
    },
  );
  onTestFinished(() => void vi.useRealTimers().unstubAllGlobals());
  const askWorker = createWorkerLine("alexandria-sync");
  const handled = [];
  const hand = (number) =>
    askWorker(
      { postMessage() {} },
      { kind: "handover", tab: "one", handover: { number, action: { kind: "send", batches: [] } } },
    ).then(() => handled.push(number));
  const answer = async (target) => {
    target.onmessage({ data: true, target });
    await vi.advanceTimersByTimeAsync(0);
  };

  hand(1);
  await answer(ports[0]);
  hand(2);
  await vi.advanceTimersByTimeAsync(50);
  await answer(ports[0]);
  expect(handled).toEqual([1]);
  await answer(ports[1]);
  expect(handled).toEqual([1, 2]);
});
