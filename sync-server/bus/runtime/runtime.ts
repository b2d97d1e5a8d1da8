import type { Clock } from "../../../shared/bus/clock.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { Waiters } from "../streams/waiters.ts";
import type { Transactions } from "../transactions/transactions.ts";
import type { AppTypes } from "./context.ts";
import type { Access, Hooks, ServerOptions, Settings } from "./options.ts";
import type { MessageRoutes } from "./routing.ts";

export type User = AppTypes["user"];

/** What every part of one server shares. */
export interface Runtime extends Pick<ServerOptions<AppTypes>, "session" | "loadUser"> {
  readonly transactions: Transactions;
  readonly messageRoutes: MessageRoutes;
  readonly waiters: Waiters;
  readonly settings: Settings;
  readonly sizes: Sizes;
  readonly clock: Clock;
  readonly random: Random;
  /** None of these throws. */
  readonly hooks: Hooks & Required<Pick<Hooks, "onError">>;
  authorize(user: User, access: Access): boolean | Promise<boolean>;
}

/** Rejects if `work` has not ended in time. The work itself cannot be stopped, only cut off. */
export function withDeadline<T>(clock: Clock, ms: number, work: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(ms, () => reject(new Error(`The handler took longer than ${ms} ms.`)));
    work().then(
      (value) => {
        cancel();
        resolve(value);
      },
      (error: unknown) => {
        cancel();
        reject(error);
      },
    );
  });
}
