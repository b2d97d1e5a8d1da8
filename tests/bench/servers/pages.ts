import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Hono } from "hono";

/** Serves each contestant's script from `folder`, and a page that loads it. */
export function createPagesApp(folder: string): Hono {
  return new Hono()
    .get("/ping", (c) => c.body(null, 204, { "cache-control": "no-store" }))
    .get("/:file{[\\w-]+\\.js}", (c) =>
      c.body(readFileSync(join(folder, c.req.param("file"))), 200, { "content-type": "text/javascript" }),
    )
    .get("/:page{[\\w-]+\\.html}", (c) =>
      c.html(
        `<!doctype html><title>Bench</title><main></main><script type="module" src="/${c.req.param("page").replace("html", "js")}"></script>`,
      ),
    );
}
