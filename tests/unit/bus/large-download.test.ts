import { expect, test } from "vitest";
import { SIZES } from "../../../shared/bus/sizes.ts";
import { paceDownload } from "../../../sync-server/bus/collections/pace.ts";
import { Jobs, job } from "./jobs-app.ts";
import { startJobs } from "./jobs-rig.ts";
import { recordAnswers, responsesIn } from "./rig.ts";

const USUAL = { rows: 2000, bytes: 1_000_000 };

/** Gives the function that reads one page of a download, and gives the size that it was allowed. */
function startPacing() {
  let now = 0;
  const runtime = { sizes: SIZES, clock: { now: () => now } };
  return (lastSent: number, { readingMs = 10, deliveryMs = 100, remaining = 50_000, stream = "a" } = {}) => {
    const { size, onRead } = paceDownload(runtime, stream, [{ stream, lastSent, startedAt: 0 }]);
    now += readingMs;
    onRead({ rows: size.rows, bytes: size.rows * 150 }, remaining, [
      { stream, lastSent: lastSent + 1, startedAt: 0 },
    ]);
    now += deliveryMs;
    return size;
  };
}

test.each([
  ["a fast link and a fast handler", { readingMs: 1, deliveryMs: 1 }, { rows: 24_000, bytes: 4_000_000 }],
  ["a link that takes 250 ms", { deliveryMs: 250 }, { rows: 8000, bytes: 1_200_000 }],
  ["a slow link", { deliveryMs: 5000 }, USUAL],
  ["a handler that takes 50 ms", { readingMs: 50 }, { ...USUAL, rows: 4000 }],
  ["a slow handler", { readingMs: 900 }, USUAL],
  ["a small download", { remaining: 10_000 }, USUAL],
])("the second page's size, with %s", (_, first, size) => {
  const read = startPacing();
  expect([read(0, first), read(1)]).toEqual([USUAL, size]);
});

test("a page that is asked for again is small, as is one that the node has forgotten", () => {
  const read = startPacing();
  read(0);
  expect([read(1, { readingMs: 0, deliveryMs: 0 }).rows, read(1).rows]).toEqual([20_000, 2000]);
  read(7);
  for (let other = 0; other < 1000; other++) read(0, { stream: `${other}`, readingMs: 0, deliveryMs: 0 });
  expect(read(8)).toEqual(USUAL);
});

test("a large download takes few polls, and is stored in pages of the usual size", async () => {
  const { phone } = await startJobs(Array.from({ length: 12_500 }, (_, n) => job(`${n}`, n)));
  const cursors = [];
  phone.network.faultFor = ({ body }) => {
    cursors.push(JSON.parse(body).watched?.[0]?.cursor);
    return {};
  };
  expect((await phone.read(Jobs)).size).toBe(12_500);

  const pages = await phone.disk.connect().read((reader) => reader.range("pages Jobs"));
  expect(pages.map(({ rows }) => JSON.parse(rows).length)).toEqual([...Array(6).fill(2000), 500]);
  // Such a cursor says that more pages are to come.
  expect(cursors.filter((cursor) => cursor?.startsWith("@~"))).toHaveLength(1);
});

test("a large reply of wide rows is stored in pages of the usual length", async () => {
  const sizes = { rowsPerPage: 20, bytesPerPage: 1000 };
  const { phone } = await startJobs([job("first")], sizes);
  const wide = Array.from({ length: 19 }, (_, n) => job(`${n}`, n, "x".repeat(n === 7 ? 1500 : 150)));
  // A node that has found the link fast sends four pages' bytes at once.
  recordAnswers(phone, (answer) => {
    for (const { page } of responsesIn(answer)) page?.rows.push(...wide.map((row) => [row.id, row]));
  });
  expect((await phone.read(Jobs)).size).toBe(20);

  const pages = await phone.disk.connect().read((reader) => reader.range("pages Jobs"));
  const tooLong = pages.filter(({ rows }) => rows.length > sizes.bytesPerPage);
  expect(tooLong.map(({ rows }) => JSON.parse(rows).map(([key]) => key))).toEqual([["7"]]);
});
