import { randomUUID } from "node:crypto";
import type {
  BatchRef,
  ErrorReply,
  Reply,
  WireBatch,
  WireMessage,
} from "../../../../shared/bus/protocol/wire.ts";

export type Answer = Reply & Partial<ErrorReply> & { status: number; headers: Headers };

export const add = (text: string) => ({ name: "Add", version: 2, input: { text } });
export const step = (key: string) => ({ name: "Step", input: { key } });
export const publish = (topic: string, text: string) => ({ name: "Publish", input: { topic, text } });
export const everything = (text: string) => ({ name: "Everything", input: { text } });
export const REFUSE = { name: "Refuse" };
export const MY_NOTES = { name: "MyNotes", key: "MyNotes()" };

export const statuses = ({ outcomes }: Answer) => outcomes?.map(({ outcome }) => outcome.status);
export const updateOf = ({ streams }: Answer, name: string) => streams?.find(({ stream }) => stream === name);
export const textsOf = (answer: Answer, name: string) =>
  updateOf(answer, name)?.events.map(({ input }) => (input as { text: string }).text);

/** A device that speaks the wire format by hand. It retries nothing by itself. */
export class WireClient {
  id: string = randomUUID();
  url: string;
  readonly user: string;
  /** For the library, which signs in by cookie. */
  cookie = "";
  sequence = 0;
  settled = 0;
  previous: (BatchRef & { at: number }) | undefined;
  cursors: Record<string, string | null> = {};

  constructor(url: string, user = "ann") {
    this.url = url;
    this.user = user;
  }

  /** The same device as it is now, calling another node. */
  at(url: string): WireClient {
    return Object.assign(new WireClient(url), this, { url, cursors: { ...this.cursors } });
  }

  batch(...commands: WireMessage[]): WireBatch {
    return { id: randomUUID(), sequence: ++this.sequence, sentAt: Date.now(), commands };
  }

  sendBody(batches: unknown[], fields: object = {}) {
    return { ...this.#envelope(), now: Date.now(), batches, queries: [], ...fields };
  }

  pollBody(fields: object = {}) {
    return { ...this.#envelope(), holdMs: 0, cursors: this.cursors, watched: [], failed: [], ...fields };
  }

  async post(route: string, body: unknown, init: RequestInit = {}): Promise<Answer> {
    const response = await fetch(`${this.url}/bus/v1/${route}`, {
      method: "POST",
      body: typeof body === "string" ? body : JSON.stringify(body),
      ...init,
      headers: {
        "content-type": "application/json",
        "x-user": this.user,
        cookie: this.cookie,
        ...init.headers,
      },
    });
    return { ...(await response.json()), status: response.status, headers: response.headers };
  }

  /** Learns nothing from the answer, as if it were lost. */
  send(batches: unknown[], fields?: object): Promise<Answer> {
    return this.post("send", this.sendBody(batches, fields));
  }

  /** Sends, and notes the outcomes as a real client would. */
  async deliver(...batches: WireBatch[]): Promise<Answer> {
    const answer = await this.send(batches);
    for (const { id, sequence } of answer.outcomes ?? []) {
      this.settled = sequence;
      this.previous = { id, sequence, at: answer.now };
    }
    return answer;
  }

  /** Delivers one new batch, and gives its outcome. */
  async run(...commands: WireMessage[]) {
    return (await this.deliver(this.batch(...commands))).outcomes?.[0]?.outcome;
  }

  async ask(query: object) {
    return (await this.send([], { queries: [query] })).snapshot?.responses[0];
  }

  async poll(fields?: object, init?: RequestInit): Promise<Answer> {
    const answer = await this.post("poll", this.pollBody(fields), init);
    for (const { stream, cursor } of answer.streams ?? []) this.cursors[stream] = cursor;
    return answer;
  }

  hold(fields?: object, init?: RequestInit): Promise<Answer> {
    return this.poll({ holdMs: 25_000, ...fields }, init);
  }

  subscribe(...streams: string[]): Promise<Answer> {
    for (const stream of streams) this.cursors[stream] = null;
    return this.poll();
  }

  #envelope() {
    const { id, user, settled, previous } = this;
    return { nonce: randomUUID(), client: id, user, settled, previous };
  }
}
