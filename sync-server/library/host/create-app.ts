import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { Rejection } from "../../../shared/bus/index.ts";
import { HttpError } from "../accounts/http-error.ts";
import { renewSessions } from "../accounts/renew-sessions.ts";
import { readSettings } from "../features/settings/read-settings.ts";
import { probeDatabase, withinDeadline } from "../operations/database-health.ts";
import { accountRoutes } from "../routes/account-routes.ts";
import { backupRoutes } from "../routes/backup-routes.ts";
import { emailRoutes } from "../routes/email-routes.ts";
import { exportRoutes } from "../routes/export-routes.ts";
import { importRoutes } from "../routes/import-routes.ts";
import { memberRoutes } from "../routes/member-routes.ts";
import { operatorRoutes } from "../routes/operator-routes.ts";
import { publicRoutes } from "../routes/public-routes.ts";
import { pushRoutes } from "../routes/push-routes.ts";
import { appFiles } from "./app-files.ts";
import type { Library } from "./open-library.ts";
import { ownPagesOnly, securityHeaders } from "./security.ts";

export interface AppOptions {
  /** The folder of the built app. Without it, only the routes are served. */
  appFolder?: string;
  onError(error: unknown, where: { during: string }): void;
}

function notFound({ req }: Context): Response {
  return new HttpError(404, {
    code: "not-found",
    reason: `There is nothing to ${req.method} here.`,
  }).getResponse();
}

/** Everything that the library serves over HTTP. */
export function createApp(library: Library, { appFolder, onError }: AppOptions): Hono {
  const app = new Hono();
  app.use(
    "/bus/*",
    renewSessions(library.accounts, (error) => onError(error, { during: "session" })),
  );
  // Ahead of the other middleware: the bus guards itself, and its requests are the many.
  app.route("/", library.server.routes);
  app.use(securityHeaders(library.publicUrl));
  app.use("/api/*", ownPagesOnly(library.publicUrl), async (context, next) => {
    await next();
    context.header("cache-control", "no-store");
  });

  app.get("/healthz", async (context) => {
    await withinDeadline(probeDatabase(library.db));
    return context.json({ status: "ready" }, 200, { "cache-control": "no-store" });
  });
  app.route("/", accountRoutes(library));
  app.route("/", publicRoutes(library));
  app.route("/", memberRoutes(library));
  app.route("/", pushRoutes(library));
  app.route("/", emailRoutes(library));
  app.route("/", operatorRoutes(library));
  app.route("/", backupRoutes(library));
  app.route(
    "/",
    importRoutes(library, (error) => onError(error, { during: "import" })),
  );
  app.route("/", exportRoutes(library));
  app.all("/api/*", notFound);
  app.all("/bus/*", notFound);
  const libraryName = async (): Promise<string> => (await withinDeadline(readSettings(library.db))).name;
  if (appFolder) app.route("/", appFiles(appFolder, libraryName));

  app.notFound(notFound);
  app.onError((error) => {
    if (error instanceof HTTPException) return error.getResponse();
    if (error instanceof Rejection) {
      return new HttpError(409, { code: error.code, reason: error.message }).getResponse();
    }
    onError(error, { during: "request" });
    const reason = "The library cannot do this just now. Try again in a moment.";
    return new HttpError(503, { code: "unavailable", reason }).getResponse();
  });
  return app;
}
