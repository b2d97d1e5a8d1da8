import type { Clock } from "../../../shared/bus/clock.ts";

const GROUP_SIZE = 256;

interface QueuedCall<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

interface GroupOptions {
  /**
   * Whether one item may have caused the error of its group. If so, each item runs again alone, and only
   * the one at fault is rejected. Otherwise every call of the group is.
   */
  retryAloneIf?(error: unknown): boolean;
}

/**
 * Turns a function of many items into a function of one. The calls of one turn of the event loop run as a
 * group, and so share a query or a commit. Groups run one at a time. `runGroup` gives a result for each item,
 * or for the first ones only. The others then begin the next group.
 */
export function groupCalls<Item, Result>(
  clock: Clock,
  runGroup: (items: Item[]) => Promise<Result[]>,
  { retryAloneIf }: GroupOptions = {},
): (item: Item) => Promise<Result> {
  const queue: QueuedCall<Item, Result>[] = [];
  let scheduled = false;

  async function answer(group: QueuedCall<Item, Result>[]): Promise<void> {
    try {
      const results = await runGroup(group.map(({ item }) => item));
      for (const [index, result] of results.entries()) group[index]?.resolve(result);
      queue.unshift(...group.slice(results.length));
    } catch (error) {
      if (group.length > 1 && retryAloneIf?.(error)) {
        for (const call of group) await answer([call]);
      } else {
        for (const { reject } of group) reject(error);
      }
    }
  }

  async function answerNextGroup(): Promise<void> {
    await answer(queue.splice(0, GROUP_SIZE));
    scheduled = queue.length > 0;
    if (scheduled) clock.after(0, answerNextGroup);
  }

  return (item) =>
    new Promise((resolve, reject) => {
      queue.push({ item, resolve, reject });
      if (!scheduled) clock.after(0, answerNextGroup);
      scheduled = true;
    });
}
