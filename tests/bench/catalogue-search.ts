// A large catalogue in real Chromium: its first download, an offline start, and each keystroke of a search.
// Run: npx tsx tests/bench/catalogue-search.ts [--titles 100000] [--json]

import { writeFileSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Page } from "@playwright/test";
import { Device } from "../support/device.ts";
import { shippedCommand } from "../support/installed-package.ts";
import { startServer } from "../support/server-process.ts";
import { COSTLY_SEARCHES, type InventedBook, inventBooks, mistyped } from "./invented-books.ts";
import { quantile } from "./statistics.ts";

const { values: flags } = parseArgs({
  options: { titles: { type: "string", default: "100000" }, json: { type: "boolean" } },
});
const TITLES = Number(flags.titles);
const SEARCHES = 8;
const PATIENCE_MS = 600_000;

/** Runs in the page. A keystroke lasts from the key's event until the frame with its results is drawn. */
const PROBE = `
  window.probe = { tasks: [], drawn: undefined };
  new PerformanceObserver((list) => probe.tasks.push(...list.getEntries().map((task) => task.duration)))
    .observe({ type: "longtask" });
  addEventListener("keydown", (event) => {
    probe.drawn = new Promise((resolve) => addEventListener("input", () => requestAnimationFrame(() => {
      const shown = document.querySelector("main").textContent;
      setTimeout(() => resolve({ ms: performance.now() - event.timeStamp, shown }));
    }), { once: true }));
  }, true);
`;

async function timed(page: Page, work: () => Promise<unknown>) {
  const start = performance.now();
  await work();
  const ms = Math.round(performance.now() - start);
  const tasks = await page.evaluate<number[]>("probe.tasks.splice(0)");
  // Chromium reports only tasks of 50 ms or more.
  return { ms, tasksOver50Ms: tasks.length, longestTaskMs: Math.max(0, ...tasks) };
}

function spread(samples: number[]) {
  const at = (share: number) => Math.round(quantile(samples, share));
  return { median: at(0.5), p95: at(0.95), most: at(1) };
}

/** `finds` must be on the page in the frame after the last keystroke. */
interface Search {
  text: string;
  finds?: string;
}

function exactly({ title, author }: InventedBook): Search {
  return { text: `${title.replace(/ .* /, " ")} ${author.slice(0, 5)}`, finds: title };
}

const withASlip = (book: InventedBook): Search => ({ text: mistyped(book), finds: book.title });

/** `cpuMs` is the page's own thread at work, which a busy machine stretches far less than `ms`. */
async function typeSearches(page: Page, searches: Search[], slowdown = 1) {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  await session.send("Emulation.setCPUThrottlingRate", { rate: slowdown });
  const cpuSoFar = async () => {
    const { metrics } = await session.send("Performance.getMetrics");
    return 1000 * Number(metrics.find(({ name }) => name === "TaskDuration")?.value);
  };
  const [ms, cpuMs]: number[][] = [[], []];
  const typed: string[] = [];
  for (const { text, finds = "" } of searches) {
    await page.getByRole("searchbox").fill("");
    let shown = "";
    for (const [at, key] of [...text].entries()) {
      const before = await cpuSoFar();
      await page.keyboard.press(key.replace("é", "e"));
      const keystroke = await page.evaluate<{ ms: number; shown: string }>("probe.drawn");
      cpuMs.push((await cpuSoFar()) - before);
      ms.push(keystroke.ms);
      typed.push(text.slice(0, at + 1));
      shown = keystroke.shown;
    }
    if (!shown.includes(finds)) throw new Error(`"${finds}" was not in the frame after "${text}".`);
  }
  await session.send("Emulation.setCPUThrottlingRate", { rate: 1 });
  const at = ms.indexOf(Math.max(...ms));
  const slowest = { keystroke: at + 1, typed: typed[at] };
  return { keystrokes: ms.length, ms: spread(ms), cpuMs: spread(cpuMs), slowest };
}

const books = inventBooks(TITLES);
const sample = (first: number) =>
  Array.from({ length: SEARCHES }, (_, step) => books[first + step * Math.floor(TITLES / (SEARCHES + 1))]);
const server = await startServer({ bin: await shippedCommand(), env: { DAILY_BACKUPS: "0" } });
const device = new Device({ baseURL: server.url });

async function openBlank(): Promise<Page> {
  const page = await device.open("about:blank");
  page.setDefaultTimeout(PATIENCE_MS);
  await page.addInitScript(PROBE);
  return page;
}

try {
  const sheet = join(server.folder, "books.csv");
  const lines = books.map(({ title, author, isbn }, at) => `${title},${author},${isbn},X${at}`);
  writeFileSync(sheet, ["Title,Author,ISBN,Barcode", ...lines].join("\n"));
  const { added } = await server.json<{ added: number }>("import", sheet);

  // A librarian's device is the harder case, since it holds every copy too.
  let page = await openBlank();
  const searchable = () => page.getByText("works offline").waitFor();
  await page.goto("/search");
  await page.getByRole("link", { name: "Sign in", exact: true }).click();
  const firstDownload = await timed(page, async () => {
    await page.getByRole("button", { name: "Try as the librarian" }).click();
    await searchable();
  });
  await page.getByRole("link", { name: "Staff" }).click();
  await page.getByRole("link", { name: "overdue" }).waitFor();
  await page.getByRole("progressbar").waitFor({ state: "hidden" });
  await device.installed();
  await device.quit();
  await server.stop();

  page = await openBlank();
  const offlineStart = await timed(page, () => page.goto("/search").then(searchable));
  const search = await typeSearches(page, sample(0).map(exactly));
  const searchWithASlip = await typeSearches(page, sample(1).map(withASlip));
  const costlySearch = await typeSearches(
    page,
    COSTLY_SEARCHES.map((text) => ({ text })),
  );
  const searchOnSlowCpu = await typeSearches(page, sample(2).map(withASlip), 4);

  await page.getByRole("link", { name: "Staff" }).click();
  await page.getByRole("link", { name: "Catalogue" }).click();
  await page.getByRole("searchbox").fill("X7");
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Edit" }).click();
  await page.getByLabel("Title", { exact: true }).fill("0 A new name");
  await page.evaluate("probe.tasks.length = 0");
  const editUntilListed = await timed(page, async () => {
    await page.keyboard.press("Enter");
    await page.getByRole("link", { name: "All titles" }).click();
    await page.getByRole("link", { name: "0 A new name" }).waitFor();
  });

  const session = await device.context.newCDPSession(page);
  await session.send("HeapProfiler.collectGarbage");
  const heapMb = Math.round((await session.send("Runtime.getHeapUsage")).usedSize / 1e6);
  const machine = `${cpus().length} × ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}`;
  const report = {
    titles: added,
    firstDownload,
    offlineStart,
    search,
    searchWithASlip,
    costlySearch,
    searchOnSlowCpu,
    editUntilListed,
    heapMb,
    machine,
  };
  console.log(flags.json ? JSON.stringify(report) : report);
} finally {
  await device.close();
  await server.close();
}
