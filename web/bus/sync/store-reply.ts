import type { Clock } from "../../../shared/bus/clock.ts";
import type { Envelope, Reply } from "../../../shared/bus/protocol/wire.ts";
import { type Random, randomId } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { Connection } from "../client/types.ts";
import type { Interest } from "../hosting/calls.ts";
import { ageHistory, requeue } from "../outbox/history.ts";
import type { Account } from "../storage/format.ts";
import type { Store } from "../storage/store.ts";
import type { Change, Changer } from "../storage/updates.ts";
import type { Post } from "./transport.ts";

/** What the sender and the poller share. */
export interface Wiring {
  readonly store: Store;
  readonly change: Changer;
  readonly post: Post;
  readonly clock: Clock;
  readonly random: Random;
  readonly sizes: Sizes;
  connection: Connection;
  setConnection(connection: Connection): void;
  interests(): Interest[];
  /** Checks with a fresh poll whether the server is there. */
  doubt(): void;
  /** The history is back in the outbox. */
  requeued(): void;
}

export function envelopeOf({ user, client, settled, previous }: Account, random: Random): Envelope {
  return { nonce: randomId(random, 2), user, client, settled, previous };
}

/** Stores a reply in one transaction, unless the user has changed or the server was restored since its request. */
export async function storeReply<T>(
  wiring: Wiring,
  sentAs: Account,
  reply: Reply,
  vital: boolean,
  work: (change: Change, account: Account) => Promise<T>,
): Promise<T | undefined> {
  // A restore is stored durably: once the history is resent, the server no longer says that it lacked any.
  const result = await wiring.change(
    async (change) => {
      const { account } = change.state;
      if (account?.client !== sentAs.client || account.generation !== sentAs.generation) return undefined;
      change.state.lastContact = wiring.clock.now();
      if (reply.restored) return void (await requeue(change, account, reply.restored));
      const value = await work(change, account);
      ageHistory(change.writer, account, reply.now);
      return value;
    },
    vital,
    !!reply.restored,
  );
  wiring.setConnection("online");
  if (reply.restored) wiring.requeued();
  return result;
}
