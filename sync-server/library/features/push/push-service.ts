import type { Kysely } from "kysely";
import type { Outcome } from "../../../../shared/bus/index.ts";
import type { BatchInfo, BusServer } from "../../../bus/index.ts";
import type { Tables } from "../../database/tables.ts";
import type { LibraryApp } from "../app.ts";
import { PushClient, type PushClientConfig } from "./push-client.ts";
import { beginTurn, endTurn, pushRefusal } from "./push-queue.ts";
import { type VapidKeys, vapidKeysOf } from "./vapid.ts";

export interface PushConfig extends Omit<PushClientConfig, "keys"> {
  /** Hears why a post failed. A push service's faults go nowhere else: no librarian could mend them. */
  onFailure?(failure: { reason: string; willRetry: boolean }): void;
}

type Transact = BusServer<LibraryApp>["transact"];

/** The user cancelled the change, or has sent it again. */
const OWN_DOING = ["withdrawn", "bus/replaced"];

/** One node's part in Web Push. All that must last is in the database. */
export class PushService {
  readonly client: PushClient;
  readonly #config: PushConfig;
  readonly #db: Kysely<Tables>;
  readonly #transact: Transact;
  #keys: VapidKeys | undefined;
  /** By client, so that a run of refusals costs one write. */
  readonly #noting = new Map<string, Promise<void>>();

  constructor(config: PushConfig, db: Kysely<Tables>, transact: Transact) {
    this.client = new PushClient({ ...config, keys: () => this.#readKeys() });
    this.#config = config;
    this.#db = db;
    this.#transact = transact;
  }

  async deliver(turn: string): Promise<void> {
    const delivery = await this.#transact((work) => beginTurn(work, turn));
    if (!delivery) return;
    const result = await this.client.post(delivery.subscription, delivery.message);
    const willRetry = await this.#transact((work) => endTurn(work, delivery, result));
    if ("reason" in result) this.#config.onFailure?.({ reason: result.reason, willRetry });
  }

  /** For the bus's `onCompletion`. A refused batch is undone, so it cannot defer a message itself. */
  noteOutcome(batch: BatchInfo, outcome: Outcome): Promise<void> | undefined {
    if (outcome.status === "accepted" || OWN_DOING.includes(outcome.code)) return undefined;
    if (this.#noting.has(batch.client)) return undefined;
    const noting = this.#noteRefusal(batch).finally(() => this.#noting.delete(batch.client));
    this.#noting.set(batch.client, noting);
    return noting;
  }

  /** Resolves once the refusals that it has heard of are stored. */
  async idle(): Promise<void> {
    await Promise.allSettled(this.#noting.values());
  }

  async #noteRefusal({ user, client }: BatchInfo): Promise<void> {
    // Most members have no subscription, and their refusals should cost no write.
    const devices = this.#db.selectFrom("push_subscriptions").select("id").where("member_id", "=", user);
    if (await devices.executeTakeFirst()) await this.#transact((work) => pushRefusal(work, user, client));
  }

  async #readKeys(): Promise<VapidKeys> {
    const library = this.#db.selectFrom("library").select("secret");
    this.#keys ??= vapidKeysOf((await library.executeTakeFirstOrThrow()).secret);
    return this.#keys;
  }
}
