// Takes files through the bus and through a plain route, and notes when each is whole and on disk.
import { createHash, randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { appendFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Hono } from "hono";
import * as v from "valibot";
import { deferred } from "../../../shared/bus/index.ts";
import { createServer, defineHandlers, openSqlite } from "../../../sync-server/bus/index.ts";
import * as messages from "../apps/photos.ts";
import { createPagesApp } from "./pages.ts";
import { listen, userOf } from "./process.ts";

export interface Arrival {
  /** In milliseconds since 1970. */
  at: number;
  /** SHA-256 of the bytes as they are read back. */
  hash: string;
}

interface App {
  tables: Record<string, never>;
  user: { id: string };
  session: undefined;
}

const folder = process.env.FOLDER as string;
const arrived: { at: number; read(): Promise<AsyncIterable<Uint8Array> | undefined> }[] = [];

const NoteArrival = deferred("NoteArrival", { input: v.string() });
const { consume, consumeDeferred } = defineHandlers<App>();
const server = await createServer<App>({
  db: openSqlite(join(folder, "bus.sqlite")),
  messages: { ...messages, NoteArrival },
  authenticate: userOf,
  authorize: () => true,
  handlers: [
    consume(messages.AddPhotos, ({ photos }, { defer }) => {
      for (const file of photos) defer(NoteArrival(file), { file });
    }),
    consume(messages.AddCaption, () => {}),
    consumeDeferred(NoteArrival, (id) => {
      arrived.push({ at: Date.now(), read: async () => (await server.readFile(id))?.body });
    }),
  ],
});
server.start();

async function takeArrivals(): Promise<Arrival[]> {
  const arrivals: Arrival[] = [];
  for (const { at, read } of arrived.splice(0)) {
    const hash = createHash("sha256");
    for await (const bytes of (await read()) ?? []) hash.update(bytes);
    arrivals.push({ at, hash: hash.digest("hex") });
  }
  return arrivals;
}

listen(
  new Hono()
    .route("/", server.routes)
    .post("/plain/photos", async (c) => {
      const path = join(folder, randomUUID());
      await writeFile(path, c.req.raw.body ?? "", { flush: true });
      arrived.push({ at: Date.now(), read: async () => createReadStream(path) });
      return c.body(null, 204);
    })
    .post("/plain/captions", async (c) => {
      await appendFile(join(folder, "captions"), await c.req.text(), { flush: true });
      return c.body(null, 204);
    })
    .post("/arrivals", async (c) => c.json(await takeArrivals()))
    .route("/", createPagesApp(folder)),
);
