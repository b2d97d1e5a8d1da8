import { createHash, randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { makeFolder, removeFolder } from "../../support/scratch.ts";
import { type Arena, inArena } from "../browser/arena.ts";
import type { Arrival } from "../servers/uploads.ts";
import { againstFastest, interleave, type Result, type Samples, summarise } from "../statistics.ts";

const FILES = 5;
const FILE_BYTES = 4_000_000;
const BITS_PER_SECOND = 20_000_000;
/** A small write is timed this long after the upload begins. */
const WRITE_AFTER_MS = 3000;

const PAGES = { ours: "ours-files", "fetch, side by side": "fetch-files", "fetch, in turn": "fetch-files" };
type Name = keyof typeof PAGES;

interface Photo {
  path: string;
  hash: string;
}

/** Random bytes, which compress no more than a photo does. */
function makePhotos(folder: string): Photo[] {
  return Array.from({ length: FILES }, (_, index) => {
    const path = join(folder, `${index}.jpg`);
    const bytes = randomBytes(FILE_BYTES);
    writeFileSync(path, bytes);
    return { path, hash: createHash("sha256").update(bytes).digest("hex") };
  });
}

function uploadOnce(
  { devices: [device], bout }: Arena,
  name: Name,
  photos: Photo[],
): Promise<{ uploadMs: number; writeMs: number }> {
  return bout(PAGES[name], async ({ open, proxy }) => {
    const page = await open(device, false);
    if (name === "fetch, in turn") await page.evaluate(() => location.assign("#in-turn"));
    await page.evaluate(() => uploader.connect().then(() => {}));
    await page.setInputFiles(
      "input",
      photos.map(({ path }) => path),
    );
    proxy.limitBandwidth(BITS_PER_SECOND);

    const { startedAt, writeMs } = await page.evaluate(async (writeAfterMs) => {
      const files = Array.from(document.querySelector("input")?.files ?? []);
      const startedAt = Date.now();
      const uploading = uploader.upload(files);
      await new Promise((resolve) => setTimeout(resolve, writeAfterMs));
      const writeStart = performance.now();
      await uploader.write();
      const writeMs = performance.now() - writeStart;
      await uploading;
      return { startedAt, writeMs };
    }, WRITE_AFTER_MS);

    const arrivals: Arrival[] = await (await fetch(`${proxy.url}/arrivals`, { method: "POST" })).json();
    if (!photos.every((photo) => arrivals.some(({ hash }) => hash === photo.hash)))
      throw new Error(`The server lacks a file from ${name}.`);
    return { uploadMs: Math.max(...arrivals.map(({ at }) => at)) - startedAt, writeMs };
  });
}

export async function upload(): Promise<Result> {
  const folder = makeFolder("bench");
  const photos = makePhotos(folder);
  const writes: Samples = {};

  async function measure(arena: Arena, name: Name): Promise<number> {
    const { uploadMs, writeMs } = await uploadOnce(arena, name, photos);
    const label = `a small write meanwhile, ${name}`;
    writes[label] = [...(writes[label] ?? []), writeMs];
    return uploadMs;
  }

  try {
    return await inArena(
      async (arena) => {
        const samples = await interleave(["ours", "fetch, side by side"], 3, (name) => measure(arena, name));
        // It leaves the link idle for a round trip after each file, so one sample shows that it is the slower.
        samples["fetch, in turn"] = [await measure(arena, "fetch, in turn")];
        return againstFastest(samples, summarise(writes, "ms"));
      },
      { server: "uploads" },
    );
  } finally {
    removeFolder(folder);
  }
}
