import { Agent, type IncomingMessage, request } from "node:http";
import { json } from "node:stream/consumers";
import { createGunzip } from "node:zlib";
import type { Reply, Watched, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import { WireClient } from "./wire-client.ts";

/** What the desk's screen keeps up to date. */
const COLLECTIONS = ["Catalogue", "Copies", "Members", "Loans", "Holds"];
const QUERIES = ["Plans", "LibrarySettings", "MyAccount"];
const MOST_UNAVAILABLE = 100;

/** A signed-in staff device that stores nothing but cursors. */
export class Desk {
  readonly user: string;
  /** How many loans its polls have brought. */
  loansSeen = 0;
  /** How many of its requests got a 503, and were sent again. */
  timesUnavailable = 0;
  readonly #url: string;
  readonly #cookie: string;
  // The generator shares two cores with the server, and `fetch` would take much of them.
  readonly #agent = new Agent({ keepAlive: true });
  readonly #client: WireClient;
  readonly #watched: Watched[] = [
    ...COLLECTIONS.map((name) => ({ key: name, name, version: 1 })),
    ...QUERIES.map((name) => ({ key: `${name}()`, name, version: 1 })),
  ];

  /** Signs in or up through one of the library's own routes. */
  static async open(url: string, route: string, fields: object): Promise<Desk> {
    const headers = { "content-type": "application/json" };
    const response = await fetch(url + route, { method: "POST", headers, body: JSON.stringify(fields) });
    if (!response.ok) throw new Error(`${route} answered ${response.status}: ${await response.text()}`);
    const cookies = response.headers.getSetCookie().map((line) => line.split(";")[0]);
    return new Desk(url, (await response.json()).user.id, cookies.join("; "));
  }

  private constructor(url: string, user: string, cookie: string) {
    this.#url = url;
    this.user = user;
    this.#cookie = cookie;
    this.#client = new WireClient(user);
  }

  /** One command in a request. One that affects only collections asks no query: those are left to the poll. */
  async send(command: WireMessage): Promise<void> {
    this.#client.takeSendReply(await this.#post("send", this.#client.sendRequest([command])));
  }

  async poll(holdMs: number): Promise<NonNullable<Reply["snapshot"]>["responses"]> {
    const reply = await this.#post("poll", this.#client.pollRequest(this.#watched, holdMs));
    this.#client.takePollReply(reply);
    const responses = reply.snapshot?.responses ?? [];
    for (const { key, cursor, hash, page, error } of responses) {
      if (error) throw new Error(`${key}: ${error.reason}`);
      Object.assign(this.#watched.find((one) => one.key === key) as Watched, { cursor, hash });
      if (key === "Loans") this.loansSeen += page?.rows.length ?? 0;
    }
    return responses;
  }

  /** Polls until there is no more news. Gives the rows that came, by collection. */
  async catchUp(): Promise<Record<string, Record<string, string>[]>> {
    const rows = Object.fromEntries(COLLECTIONS.map((name) => [name, [] as Record<string, string>[]]));
    for (let responses = await this.poll(0); responses.length > 0; responses = await this.poll(0)) {
      for (const { key, page } of responses) {
        for (const [, row] of page?.rows ?? []) rows[key]?.push(row as Record<string, string>);
      }
    }
    return rows;
  }

  close(): void {
    this.#agent.destroy();
  }

  async #post(route: string, body: object): Promise<Reply> {
    const headers = { "content-type": "application/json", "accept-encoding": "gzip", cookie: this.#cookie };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(`${this.#url}/bus/v1/${route}`, { method: "POST", agent: this.#agent, headers }, resolve)
        .on("error", reject)
        .end(JSON.stringify(body));
    });
    const reply = await json(response.headers["content-encoding"] ? response.pipe(createGunzip()) : response);
    if (response.statusCode === 503 && ++this.timesUnavailable <= MOST_UNAVAILABLE)
      return this.#post(route, body);
    if (response.statusCode !== 200) throw new Error(`${response.statusCode}: ${JSON.stringify(reply)}`);
    return reply as Reply;
  }
}
