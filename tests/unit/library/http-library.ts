import { randomUUID } from "node:crypto";
import { expect, onTestFinished } from "vitest";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import { openAccount } from "../../../sync-server/library/accounts/credentials.ts";
import { createApp } from "../../../sync-server/library/host/create-app.ts";
import { openLibrary } from "../../../sync-server/library/host/open-library.ts";

export const PASSWORD = "a long enough password";

export function configOf(database, config = {}) {
  return { demo: true, dataDir: database.env.DATA_DIR, databaseUrl: database.env.DATABASE_URL, ...config };
}

/** One node of a library, with its real routes and accounts. An error that it logs fails the test. */
export async function openNode(database, { appFolder, bus, ...config } = {}) {
  const errors = [];
  const onError = (error) => errors.push(error);
  const library = await openLibrary(configOf(database, config), { hooks: { onError }, ...bus });
  const app = createApp(library, { appFolder, onError });
  onTestFinished(async () => {
    await library.close();
    expect(errors).toEqual([]);
  });

  const node = {
    ...library,
    app,
    errors,
    visitor: (from) => new Visitor(app, from),
    async demoUser(role) {
      const visitor = node.visitor();
      await visitor.succeed(ACCOUNT_ROUTES.demoSignIn, { role });
      return visitor;
    },
    async signUp(name) {
      const visitor = node.visitor();
      await visitor.succeed(ACCOUNT_ROUTES.signUp, credentialsOf(name));
      return visitor;
    },
    /** Another session of a member, as on another device. It costs no hashing of a password. */
    async signIn(id) {
      const cookies = await node.accounts.auth.openSession(new Request("http://localhost"), id);
      return node.visitor({ id, cookie: cookies.map((cookie) => cookie.split(";")[0]).join("; ") });
    },
    async join(id, role = "member") {
      await node.server.transact((work) => openAccount(work, { id, name: id, email: "", role }));
      return node.signIn(id);
    },
  };
  return node;
}

export function credentialsOf(name) {
  return { name, email: `${name.toLowerCase()}@test.invalid`, password: PASSWORD };
}

export function tokenOf(link) {
  return new URL(link.url).hash.slice(1);
}

/** A browser's cookies, and the wire format spoken directly: nothing on this side checks a request. */
export class Visitor {
  #app;
  cookie;
  id;

  constructor(app, { cookie = "", id = "nobody" } = {}) {
    this.#app = app;
    this.cookie = cookie;
    this.id = id;
  }

  fetch(path, { headers, ...init } = {}) {
    return this.#app.request(path, {
      ...init,
      headers: { "content-type": "application/json", cookie: this.cookie, ...headers },
    });
  }

  async request(path, init) {
    const response = await this.fetch(path, init);
    const set = response.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
    if (set.length > 0) this.cookie = set.join("; ");
    return { status: response.status, headers: response.headers, body: await response.json() };
  }

  async call({ method, path }, body, headers) {
    const answer = await this.request(path, { method, body: body && JSON.stringify(body), headers });
    if (answer.body.user) this.id = answer.body.user.id;
    return answer;
  }

  async succeed(route, body) {
    const answer = await this.call(route, body);
    expect(answer).toMatchObject({ status: 200 });
    return answer.body;
  }

  envelope(fields) {
    return {
      nonce: randomUUID(),
      client: randomUUID(),
      user: this.id,
      settled: 0,
      now: Date.now(),
      ...fields,
    };
  }

  bus(path, fields) {
    const empty = { batches: [], queries: [], holdMs: 0, cursors: {}, watched: [], failed: [] };
    return this.call({ method: "POST", path: `/bus/v1/${path}` }, this.envelope({ ...empty, ...fields }));
  }

  /** Gives the outcome, or the error of a refused request. */
  async send(...commands) {
    const { body } = await this.bus("send", {
      batches: [{ id: randomUUID(), sequence: 1, sentAt: Date.now(), commands }],
    });
    return body.error ?? body.outcomes[0].outcome;
  }

  /** Gives a query's data or a collection's rows, or else the error. */
  async ask({ name, input }) {
    const { body } = await this.bus("send", { queries: [{ name, input, key: name }] });
    const { data, page, error } = body.error ? body : body.snapshot.responses[0];
    return error ?? page?.rows.flatMap(([, row]) => row ?? []) ?? data;
  }

  async subscribe(topic) {
    const { body } = await this.bus("poll", { cursors: { [`topic:${topic}`]: null } });
    return body.error ?? body.streams[0].error ?? "subscribed";
  }
}
