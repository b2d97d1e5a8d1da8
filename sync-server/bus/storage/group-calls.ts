import type { Clock } from "../../../shared/bus/clock.ts";

const GROUP_SIZE = 256;

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * Collects the calls of one turn of the event loop, and runs them together, one group at a time.
 * Where `blamesOne` says that an error is some item's fault, the items run again singly.
 */
export function grouped<Item, Result>(
  clock: Clock,
  run: (items: Item[]) => Promise<Result[]>,
  blamesOne: (error: unknown) => boolean = () => false,
): (item: Item) => Promise<Result> {
  const queue: Waiting<Item, Result>[] = [];
  let scheduled = false;

  async function settle(group: Waiting<Item, Result>[]): Promise<void> {
    try {
      const results = await run(group.map(({ item }) => item));
      for (const [index, { resolve }] of group.entries()) resolve(results[index] as Result);
    } catch (error) {
      const singly = group.length > 1 && blamesOne(error);
      for (const waiting of group) singly ? await settle([waiting]) : waiting.reject(error);
    }
  }

  async function drain(): Promise<void> {
    await settle(queue.splice(0, GROUP_SIZE));
    scheduled = queue.length > 0;
    if (scheduled) clock.after(0, drain);
  }

  return (item) =>
    new Promise((resolve, reject) => {
      queue.push({ item, resolve, reject });
      if (!scheduled) clock.after(0, drain);
      scheduled = true;
    });
}
