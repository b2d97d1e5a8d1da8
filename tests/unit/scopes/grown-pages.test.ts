import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test, vi } from "vitest";
import { freshDatabase } from "../../support/database.ts";
import { NEVER_DRAINS, startJobs } from "./jobs-node.ts";

const USUAL_ROWS = 2000;

/** Time stands still, so every link is fast and every read is instant. */
async function startWithJobs(count: number, title = "'Job'") {
  const node = await startJobs(await freshDatabase("SQLite"), {
    before: [
      "insert into members values ('ann', 'a'), ('bob', 'a')",
      `insert into jobs with recursive ids (id) as (select 1 union all select id + 1 from ids limit ${count})
        select 'a-' || id, 'a', null, ${title} from ids`,
    ],
    settings: NEVER_DRAINS,
  });
  await node.drained();
  vi.spyOn(Date, "now").mockReturnValue(Date.now());
  onTestFinished(() => void vi.restoreAllMocks());
  return node;
}

test("a page grows only for the device that took the last one quickly, and no statement grows with it", async () => {
  const node = await startWithJobs(12_100);
  const [fast, slow, old] = ["ann", "bob", "bob"].map((user) => node.follower(user));
  old.accepts = undefined;
  const nextRows = async (device) => (await device.poll()).page.rows.length;
  await nextRows(slow);
  vi.mocked(Date.now).mockReturnValue(Date.now() + 5000);
  // All three are then at the same place in the same scope.
  await nextRows(old);
  await nextRows(fast);
  expect([await nextRows(slow), await nextRows(old)]).toEqual([USUAL_ROWS, USUAL_ROWS]);

  // The page's keys are looked for among the unlogged writes. Statements are cached, so a huge one would stay.
  await node.outside("update jobs set title = 'Outside' where id = 'a-9999'");
  const prepare = vi.spyOn(Sqlite.prototype, "prepare");
  expect(await nextRows(fast)).toBe(10_100);
  expect(fast.cursor).toContain("~witness-");
  const parameters = prepare.mock.calls.map(([text]) => text.split("?").length - 1);
  expect(Math.max(...parameters)).toBeLessThanOrEqual(USUAL_ROWS);
});

test("large rows that do not fit a page are not encoded for it", async () => {
  const node = await startWithJobs(20, "hex(zeroblob(200000))");
  const stringify = vi.spyOn(JSON, "stringify");
  expect((await node.follower("ann").poll())?.page?.rows).toHaveLength(2);
  // A hundred rows of 6 MB would be longer than a string can be.
  expect(Math.max(...stringify.mock.results.map(({ value }) => value?.length ?? 0))).toBeLessThan(1_000_000);
});
