import type { Kysely } from "kysely";
import type { Clock } from "../../../shared/bus/clock.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { ResponseMemory } from "../responses/memory.ts";
import type { Waiters } from "../streams/waiters.ts";
import type { Transactions } from "../transactions/transactions.ts";
import type { SuppliedCollections } from "./collections.ts";
import type { AppTypes } from "./context.ts";
import type { CrashGuard } from "./crash-guard.ts";
import type { GuardedHooks } from "./hooks.ts";
import type { Access, DEFAULT_FILE_LIMITS, ServerOptions, Settings } from "./options.ts";
import type { MessageRoutes } from "./routing.ts";

export type User = AppTypes["user"];

/** What every part of one server shares. */
export interface Runtime extends Pick<ServerOptions<AppTypes>, "session" | "loadUser"> {
  readonly transactions: Transactions;
  readonly messageRoutes: MessageRoutes;
  readonly collections: SuppliedCollections;
  readonly waiters: Waiters;
  readonly responseMemory: ResponseMemory;
  readonly settings: Settings;
  readonly fileLimits: typeof DEFAULT_FILE_LIMITS;
  readonly sizes: Sizes;
  readonly clock: Clock;
  readonly random: Random;
  readonly hooks: GuardedHooks;
  readonly crashGuard: CrashGuard;
  /** For a command, inside its unit of work. */
  authorizeCommand(user: User, access: Access, context: { db: Kysely<unknown> }): boolean | Promise<boolean>;
  /** For anything else, outside any transaction. Rejects where the app's function takes too long. */
  authorize(user: User, access: Access): boolean | Promise<boolean>;
  /** The same for a file. */
  mayRead(user: User, id: string): boolean | Promise<boolean>;
}
