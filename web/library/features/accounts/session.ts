import { ACCOUNT_ROUTES, type SignedIn } from "../../../../shared/library/accounts.ts";
import type { Route } from "../../../../shared/library/route.ts";
import type { Client } from "../../../bus/client/index.ts";
import { clearToast } from "../../ui/toast.tsx";
import { claimDrafts } from "../../ui/use-draft.ts";
import { reportLeftWork } from "../changes/left-work/lazy.tsx";
import { describeUnsent } from "../changes/unsent.ts";
import { PUSH_CACHE } from "../push/cache-name.ts";
import { call } from "./call.ts";

// Only the server can end a session. After a sign-out with no connection, this mark keeps the
// cookie that is left from signing anybody in, until the server has been told.
const SIGN_OUT_OWED = "sign-out-owed.1";
const RETRY_EVERY_MS = 5000;
/** How long a sign-in waits for the last user's work, where the library is slow to take it. */
const SIGN_IN_WAITS_MS = 15_000;

/** The mark's value. An empty one, which is all that release 0.1.0 writes, means that work may have to be sent first. */
type Debt = "" | "nothing to send";

/** Counts sign-ins and sign-outs, so that a slow answer about an earlier session is ignored. */
let turn = 0;
let signingOut: Promise<void> | undefined;
let isSettling = false;
let debtWithoutStorage: Debt | null = null;

function readDebt(): Debt | null {
  try {
    return debtWithoutStorage ?? (localStorage.getItem(SIGN_OUT_OWED) as Debt | null);
  } catch {
    return null;
  }
}

function writeDebt(debt: Debt | null): void {
  debtWithoutStorage = null;
  try {
    if (debt === null) localStorage.removeItem(SIGN_OUT_OWED);
    else localStorage.setItem(SIGN_OUT_OWED, debt);
  } catch {
    debtWithoutStorage = debt;
  }
}

function isSignOutOwed(): boolean {
  return readDebt() !== null;
}

/** Whether the last user's session is being kept, so that their work can go under it. */
export function isSendingOwed(): boolean {
  return readDebt() === "";
}

async function endOwedSession(): Promise<void> {
  if (!isSignOutOwed()) return;
  signingOut ??= call(ACCOUNT_ROUTES.signOut, {})
    .then(
      () => writeDebt(null),
      () => {},
    )
    .finally(() => {
      signingOut = undefined;
    });
  await signingOut;
}

async function sendUnsent(client: Client, deadline?: AbortSignal): Promise<void> {
  // The code is fetched only once the library has answered, since Chromium never repeats an import that has failed.
  const { user } = await call(ACCOUNT_ROUTES.me, undefined);
  if (user) await (await import("./send-unsent.ts")).sendUnsent(client, deadline);
}

async function settleSignOut(client: Client): Promise<void> {
  if (!isSendingOwed()) return endOwedSession();
  if (isSettling) return;
  isSettling = true;
  const asked = turn;
  try {
    await sendUnsent(client);
    if (asked === turn) await endOwedSession();
  } catch {
    // The library cannot be reached. The debt stands, and is tried again.
  }
  isSettling = false;
}

/** Prolongs the session, and finds its user again where the browser has cleared the app's storage. */
async function followCookie(client: Client): Promise<void> {
  const asked = turn;
  const { user } = await call(ACCOUNT_ROUTES.me, undefined);
  const current = asked === turn && !isSignOutOwed();
  if (current && user && user.id !== client.status.get().user) await client.setUser(user.id);
}

/** Ends the last user's notifications, or keeps this one's working. Only a device that has them on fetches the code. */
async function followPush(client: Client): Promise<void> {
  try {
    if (await caches.has(PUSH_CACHE)) await (await import("../push/device.ts")).followUser(client);
  } catch {
    // Plain HTTP has no caches. A repair that needs the library is made once that is back.
  }
}

export function resumeSession(client: Client): void {
  let last: string | null | undefined;
  client.status.subscribe(() => {
    void reportLeftWork(client);
    const { user } = client.status.get();
    if (user === undefined || user === last) return;
    if (last !== undefined) turn++;
    last = user;
    claimDrafts(user);
    clearToast();
    void followPush(client);
  });
  const catchUp = (): void => {
    void settleSignOut(client);
    void reportLeftWork(client);
  };
  addEventListener("online", catchUp);
  setInterval(catchUp, RETRY_EVERY_MS);
  if (isSignOutOwed()) catchUp();
  // Offline it fails, and the stored user stands.
  else followCookie(client).catch(() => {});
}

/** Calls a route that starts a session, and hands its user to the bus. */
export async function signIn<Body>(client: Client, route: Route<Body, SignedIn>, body: Body): Promise<void> {
  turn++;
  // A link can replace the session of someone who is still signed in.
  if (isSendingOwed() || describeUnsent(client.status.get()))
    await sendUnsent(client, AbortSignal.timeout(SIGN_IN_WAITS_MS));
  await endOwedSession();
  const { user } = await call(route, body);
  writeDebt(null);
  await client.setUser(user.id);
  // The same user's new session, as after a change of password, has no subscription yet.
  void followPush(client);
}

/** Wipes the user's data from the device at once, with or without a connection. Their unsent work follows. */
export async function signOut(client: Client): Promise<void> {
  turn++;
  writeDebt("");
  await client.setUser(null);
  if (isSendingOwed() && !client.status.get().parked) writeDebt("nothing to send");
  void settleSignOut(client);
}
