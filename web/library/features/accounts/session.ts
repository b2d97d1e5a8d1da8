import { ACCOUNT_ROUTES, type SignedIn } from "../../../../shared/library/accounts.ts";
import type { Route } from "../../../../shared/library/route.ts";
import type { Client } from "../../../bus/client/index.ts";
import { clearToast } from "../../ui/toast.tsx";
import { claimDrafts } from "../../ui/use-draft.ts";
import { call } from "./call.ts";

// Only the server can end a session. After a sign-out with no connection, this mark keeps the
// cookie that is left from signing anybody in, until the server has been told.
const SIGN_OUT_OWED = "sign-out-owed.1";
const RETRY_EVERY_MS = 15_000;

/** Counts sign-ins and sign-outs, so that a slow answer about an earlier session is ignored. */
let turn = 0;
let signingOut: Promise<void> | undefined;
let owedWithoutStorage = false;

function isSignOutOwed(): boolean {
  try {
    return owedWithoutStorage || localStorage.getItem(SIGN_OUT_OWED) !== null;
  } catch {
    return false;
  }
}

function setSignOutOwed(owed: boolean): void {
  owedWithoutStorage = false;
  try {
    if (owed) localStorage.setItem(SIGN_OUT_OWED, "");
    else localStorage.removeItem(SIGN_OUT_OWED);
  } catch {
    owedWithoutStorage = owed;
  }
}

async function settleSignOut(): Promise<void> {
  if (!isSignOutOwed()) return;
  signingOut ??= call(ACCOUNT_ROUTES.signOut, {})
    .then(
      () => setSignOutOwed(false),
      () => {},
    )
    .finally(() => {
      signingOut = undefined;
    });
  await signingOut;
}

/** Prolongs the session, and finds its user again where the browser has cleared the app's storage. */
async function followCookie(client: Client): Promise<void> {
  const asked = turn;
  const { user } = await call(ACCOUNT_ROUTES.me, undefined);
  const current = asked === turn && !isSignOutOwed();
  if (current && user && user.id !== client.status.get().user) await client.setUser(user.id);
}

export function resumeSession(client: Client): void {
  let last: string | null | undefined;
  client.status.subscribe(() => {
    const { user } = client.status.get();
    if (user === undefined || user === last) return;
    if (last !== undefined) turn++;
    last = user;
    claimDrafts(user);
    clearToast();
  });
  addEventListener("online", settleSignOut);
  setInterval(settleSignOut, RETRY_EVERY_MS);
  if (isSignOutOwed()) void settleSignOut();
  // Offline it fails, and the stored user stands.
  else followCookie(client).catch(() => {});
}

/** Calls a route that starts a session, and hands its user to the bus. */
export async function signIn<Body>(client: Client, route: Route<Body, SignedIn>, body: Body): Promise<void> {
  turn++;
  await settleSignOut();
  const { user } = await call(route, body);
  setSignOutOwed(false);
  await client.setUser(user.id);
}

/** Wipes the user's data from the device at once, with or without a connection. */
export async function signOut(client: Client): Promise<void> {
  turn++;
  setSignOutOwed(true);
  await client.setUser(null);
  void settleSignOut();
}
