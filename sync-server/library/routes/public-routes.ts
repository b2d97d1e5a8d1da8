import { type Context, Hono } from "hono";
import { dayAt } from "../../../shared/library/calendar.ts";
import { CATALOGUE_OFF, PUBLIC_ROUTES } from "../../../shared/library/public-catalogue.ts";
import type { Settings } from "../../../shared/library/settings.ts";
import { callerAddress } from "../accounts/attempts.ts";
import { HttpError } from "../accounts/http-error.ts";
import { commonSubjects } from "../features/search/browse.ts";
import { searchPublicly } from "../features/search/public-search.ts";
import { readSettings } from "../features/settings/read-settings.ts";
import { serveRoute } from "./json-routes.ts";
import type { ServedLibrary } from "./served-library.ts";
import { VisitorLimits } from "./visitor-limits.ts";

/** The catalogue, for people who are not signed in. */
export function publicRoutes({ db, publicUrl }: ServedLibrary): Hono {
  const app = new Hono();
  const limits = new VisitorLimits();

  function ifPublic<Answer>(
    context: Context,
    read: (settings: Settings) => Promise<Answer>,
  ): Promise<Answer> {
    return limits.run(callerAddress(context, !!publicUrl), async () => {
      const settings = await readSettings(db);
      if (settings.publicCatalogue) return read(settings);
      throw new HttpError(403, {
        code: CATALOGUE_OFF,
        reason: "Sign in to search this library's catalogue.",
      });
    });
  }

  serveRoute(app, PUBLIC_ROUTES.search, (asked, context) =>
    ifPublic(context, async ({ timeZone }) => ({
      ...(await searchPublicly(db, asked)),
      today: dayAt(Date.now(), timeZone),
    })),
  );

  serveRoute(app, PUBLIC_ROUTES.subjects, (_body, context) =>
    ifPublic(context, async () => ({ subjects: await commonSubjects(db) })),
  );

  return app;
}
