import { createHash } from "node:crypto";
import { type BetterAuthPlugin, betterAuth } from "better-auth";
import { createAuthEndpoint, isAPIError } from "better-auth/api";
import { setSessionCookie } from "better-auth/cookies";
import type { Kysely } from "kysely";
import * as v from "valibot";
import type { Tables } from "../database/tables.ts";

export interface AuthSession {
  id: string;
  userId: string;
  expiresAt: Date;
}

/** `cookies` are `Set-Cookie` values, for the response. */
type WithCookies<T> = Promise<{ value: T; cookies: string[] }>;

/** What the library uses of better-auth. None of its own HTTP routes is served. */
export interface Auth {
  readonly cookieName: string;
  findSession(request: Request, options: { prolong: boolean }): WithCookies<AuthSession | undefined>;
  /** Gives the user's id, or `undefined` where the email or the password is wrong. */
  signIn(request: Request, credentials: { email: string; password: string }): WithCookies<string | undefined>;
  /** For a user who has proved who they are in another way. */
  openSession(request: Request, userId: string): Promise<string[]>;
  clearCookies(request: Request): Promise<string[]>;
}

/** Long enough for a phone that spends a season offline. Each day of use starts it afresh. */
const SESSION_SECONDS = 180 * 86_400;
const RENEW_AFTER_SECONDS = 86_400;

/** The time from which `findSession` will prolong a session. */
export function renewalTimeOf({ expiresAt }: AuthSession): number {
  return expiresAt.getTime() - (SESSION_SECONDS - RENEW_AFTER_SECONDS) * 1000;
}

const sessionOpener = {
  id: "session-opener",
  endpoints: {
    openSession: createAuthEndpoint(
      "/open-session",
      { method: "POST", body: v.object({ userId: v.string() }), metadata: { SERVER_ONLY: true } },
      async (endpoint) => {
        const { internalAdapter } = endpoint.context;
        const user = await internalAdapter.findUserById(endpoint.body.userId);
        if (!user) throw new Error("The account to sign in does not exist.");
        await setSessionCookie(endpoint, { session: await internalAdapter.createSession(user.id), user });
        return {};
      },
    ),
  },
} satisfies BetterAuthPlugin;

/** better-auth drops an expired session only when its cookie comes back, which most never do. */
async function dropExpiredSessions(db: Kysely<Tables>, userId: string): Promise<void> {
  const sessions = db.deleteFrom("auth_sessions").where("userId", "=", userId);
  await sessions.where("expiresAt", "<", new Date().toISOString()).execute();
}

export async function createAuth(
  db: Kysely<Tables>,
  secret: string,
  publicUrl?: string,
  https = false,
): Promise<Auth> {
  const auth = betterAuth({
    secret,
    baseURL: publicUrl ?? "http://localhost",
    // "sqlite" has it write times as text and flags as numbers, so both databases hold the same values.
    database: { db, type: "sqlite" },
    user: { modelName: "auth_users" },
    account: { modelName: "auth_accounts" },
    session: { modelName: "auth_sessions", expiresIn: SESSION_SECONDS, updateAge: RENEW_AFTER_SECONDS },
    verification: { modelName: "auth_verifications" },
    emailAndPassword: { enabled: true, disableSignUp: true },
    plugins: [sessionOpener],
    databaseHooks: { session: { create: { after: ({ userId }) => dropExpiredSessions(db, userId) } } },
    telemetry: { enabled: false },
    // It would log email addresses.
    logger: { disabled: true },
    advanced: {
      // Cookies ignore the port, so two libraries on one machine need different names.
      cookiePrefix: `alexandria-${createHash("sha256").update(secret).digest("hex").slice(0, 8)}`,
      useSecureCookies: publicUrl?.startsWith("https:") ?? https,
      ipAddress: { disableIpTracking: true },
      database: { validateSchema: false },
    },
  });
  const { api } = auth;

  return {
    cookieName: (await auth.$context).authCookies.sessionToken.name,
    async findSession({ headers }, { prolong }) {
      const found = await api.getSession({
        headers,
        query: { disableRefresh: !prolong },
        returnHeaders: true,
      });
      return { value: found.response?.session, cookies: found.headers.getSetCookie() };
    },
    async signIn({ headers }, body) {
      try {
        const signedIn = await api.signInEmail({ headers, body, returnHeaders: true });
        return { value: signedIn.response.user.id, cookies: signedIn.headers.getSetCookie() };
      } catch (error) {
        if (isAPIError(error) && [400, 401].includes(error.statusCode))
          return { value: undefined, cookies: [] };
        throw error;
      }
    },
    async openSession({ headers }, userId) {
      return (
        await api.openSession({ headers, body: { userId }, returnHeaders: true })
      ).headers.getSetCookie();
    },
    async clearCookies({ headers }) {
      return (await api.signOut({ headers, returnHeaders: true })).headers.getSetCookie();
    },
  };
}
