import { SIGNED_OUT } from "../hosting/calls.ts";
import type { StoreFollower } from "./store-follower.ts";

/** Holds each send back until it is known whose it is: after the first read, and after any `setUser` before it. */
export interface SignInGate {
  /** Resolves once the store has first been read. */
  readonly firstOpened: Promise<unknown>;
  /** Closes the gate until this `setUser` has ended, however it ends. */
  closeFor(user: string | null, stored: Promise<unknown>): void;
  isClosed(): boolean;
  /** By this tab's last `setUser`. */
  lastNamedUser(): string | null;
  /** Calls `send` with the signed-in user. It does so at once where the gate is open, and always in order. */
  pass<T>(send: (user: string) => Promise<T>): Promise<T>;
}

export function createSignInGate(follower: StoreFollower): SignInGate {
  let opened: Promise<unknown> = Promise.resolve();
  /** Counts what the gate waits for, and the sends that wait at it, since a later send must not pass those. */
  let holds = 0;
  let lastNamed: string | null = null;

  function closeUntil(ended: Promise<unknown>): void {
    holds++;
    opened = Promise.allSettled([opened, ended]).then(() => holds--);
  }
  closeUntil(follower.refresh());

  return {
    firstOpened: opened,
    closeFor(user, stored) {
      lastNamed = user;
      closeUntil(stored);
    },
    isClosed: () => holds > 0,
    lastNamedUser: () => lastNamed,
    async pass(send) {
      const intended = holds > 0 ? lastNamed : null;
      if (holds > 0) {
        holds++;
        await opened;
        holds--;
      }
      const user = follower.state?.account?.user;
      // The sign-in failed, or another tab has changed the user since.
      if (intended && intended !== user) throw new Error(follower.error ?? SIGNED_OUT);
      if (!user) throw new Error(follower.error ?? "Nobody is signed in. Call setUser first.");
      return send(user);
    },
  };
}
