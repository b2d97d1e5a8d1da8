import {
  type Envelope,
  FIRST_ACCESS,
  type PollRequest,
  type Reply,
  type SendRequest,
  type Watched,
  type WireCommand,
} from "../../../shared/bus/protocol/wire.ts";
import { randomId } from "../../../shared/bus/random.ts";

/** Writes one client's requests as the engine does, field for field, and keeps its place. It sends nothing. */
export class WireClient {
  readonly #user: string;
  readonly #id = randomId(Math.random);
  readonly #cursors: PollRequest["cursors"] = { client: null, user: null };
  #access = FIRST_ACCESS;
  #previous: Envelope["previous"];

  constructor(user: string) {
    this.#user = user;
  }

  /** The sequence of its last accepted batch. */
  get settled(): number {
    return this.#previous?.sequence ?? 0;
  }

  /** A batch for each command. */
  sendRequest(commands: WireCommand[], queries: Watched[] = []): SendRequest {
    const now = Date.now();
    const batches = commands.map((command, index) => ({
      id: randomId(Math.random),
      sequence: this.settled + index + 1,
      sentAt: now,
      notBefore: this.#previous?.at,
      commands: [command],
    }));
    return Object.assign(this.#envelope(), { now, batches, queries });
  }

  /** Gives how many batches the server took, which under load may be only the first. Throws unless it accepted those. */
  takeSendReply(reply: Reply): number {
    const { outcomes = [], now } = reply;
    const last = outcomes.at(-1);
    if (!last || outcomes.some(({ outcome }) => outcome.status !== "accepted"))
      throw new Error(`Not all were accepted: ${JSON.stringify(reply).slice(0, 300)}`);
    this.#previous = { id: last.id, sequence: last.sequence, at: now };
    return outcomes.length;
  }

  pollRequest(watched: Watched[], holdMs: number): PollRequest {
    const asked = { holdMs, cursors: this.#cursors, watched, failed: [], access: this.#access };
    return Object.assign(this.#envelope(), asked);
  }

  takePollReply(reply: Reply): void {
    for (const { stream, cursor } of reply.streams ?? []) this.#cursors[stream] = cursor;
    this.#access = reply.access ?? this.#access;
  }

  #envelope(): Envelope {
    return {
      nonce: randomId(Math.random, 2),
      user: this.#user,
      client: this.#id,
      settled: this.settled,
      previous: this.#previous,
      accepts: ["patches", "scopes"],
    };
  }
}
