import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { serveStatic } from "@hono/node-server/serve-static";
import { Hono } from "hono";
import { compress } from "hono/compress";

const PACKAGE_FILE = createRequire(import.meta.url).resolve("alexandria-sync/package.json");
export const BUILT_APP = join(dirname(PACKAGE_FILE), "dist", "app");

/** Serves the built app. Any path that is not a file's is a screen's, and gets the app's page. */
export function appFiles(root: string): Hono {
  const app = new Hono();
  const page = serveStatic({ root, path: "index.html" });
  app.get("*", compress(), async (context, next) => {
    await next();
    // An asset's name holds its hash. The rest must be fresh, or an update would go unseen.
    const lasting = context.res.ok && context.req.path.startsWith("/assets/");
    context.header("cache-control", lasting ? "public, max-age=31536000, immutable" : "no-cache");
  });
  app.get("*", serveStatic({ root }));
  app.get("*", (context, next) => {
    const { path } = context.req;
    const isScreen = !path.includes(".") || context.req.header("accept")?.includes("text/html");
    return isScreen && !path.startsWith("/assets/") ? page(context, next) : next();
  });
  return app;
}
