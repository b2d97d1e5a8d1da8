import { Hono } from "hono";
import { OPERATOR_ROUTES as ROUTES } from "../../../shared/library/operator.ts";
import { Attempts, callerAddress } from "../accounts/attempts.ts";
import { HttpError } from "../accounts/http-error.ts";
import { emailStatus } from "../features/email/email-status.ts";
import { listLeftWork, recordLeftWork } from "../operations/left-work.ts";
import { serveRoute } from "./json-routes.ts";
import type { ServedLibrary } from "./served-library.ts";

const MOST_LISTED = 200;

function gone(): HttpError {
  return new HttpError(404, { code: "not-found", reason: "This is no longer in the error queue." });
}

export function operatorRoutes({ db, server, accounts, backups, publicUrl }: ServedLibrary): Hono {
  const app = new Hono();
  const reportsFromAddress = new Attempts(300, 60_000);

  serveRoute(app, ROUTES.report, async (_body, { req }) => {
    const operator = await accounts.require(req.raw, "operations/read");
    const clients = await server.clients({ limit: MOST_LISTED });
    const errors = await server.errors.list({ limit: MOST_LISTED });
    const ids = [operator.id, ...[...clients, ...errors].flatMap(({ user }) => user ?? [])];
    const members = await db.selectFrom("members").select(["id", "name"]).where("id", "in", ids).execute();
    const nameOf = (user: string): string => members.find(({ id }) => id === user)?.name ?? "A former member";
    return {
      devices: clients.map(({ user, ...client }) => ({ ...client, memberName: nameOf(user) })),
      errors: errors.map(({ user, messages, ...entry }) => ({
        ...entry,
        memberName: user && nameOf(user),
        messages: messages.map(({ name }) => name),
      })),
      alerts: await db.selectFrom("alerts").select(["id", "text", "since"]).orderBy("since").execute(),
      leftWork: await listLeftWork(db, MOST_LISTED, Date.now()),
      email: await emailStatus(db, Date.now()),
      backups: await backups.status(Date.now()),
    };
  });

  serveRoute(app, ROUTES.leftWork, async (report, context) => {
    reportsFromAddress.count(callerAddress(context, !!publicUrl));
    const { req } = context;
    const user = await accounts.authenticate(req.raw);
    const reporter = { user, userAgent: req.header("user-agent") ?? "", now: Date.now() };
    return { makers: await server.transact((work) => recordLeftWork(work.db, report, reporter)) };
  });

  serveRoute(app, ROUTES.retry, async ({ id }, { req }) => {
    await accounts.require(req.raw, "operations/retry");
    const outcome = await server.errors.retry(id);
    if (!outcome) throw gone();
    return { outcome };
  });

  serveRoute(app, ROUTES.discard, async ({ id }, { req }) => {
    await accounts.require(req.raw, "operations/discard");
    if (!(await server.errors.discard(id))) throw gone();
    return {};
  });

  return app;
}
