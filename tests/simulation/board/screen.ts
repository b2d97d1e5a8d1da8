import { isDeepStrictEqual } from "node:util";
import { LOCAL_READS } from "./local-reads.ts";
import { COLLECTIONS, collectionOf, Notes, OneTask, Tasks, TEAMS, TeamTasks } from "./messages.ts";
import { ScreenChecks } from "./screen-checks.ts";

/** What a screen can show, and how likely a new tab is to show it. A text names one of `LOCAL_READS`. */
export const PARTS = new Map([
  [Tasks, 0.8],
  [Notes, 0.7],
  ...TEAMS.map((team) => [TeamTasks({ team }), 0.3]),
  [OneTask({ id: "t3" }), 0.2],
  ...Object.keys(LOCAL_READS).map((name) => [name, 0.15]),
]);

/** What one tab has on screen. */
export class Screen {
  #board;
  #openedAt;
  #checks;
  /** By part, each with `close`, and with `live` or `check`. */
  #shown = new Map();

  constructor(board, tab) {
    this.tab = tab;
    this.#board = board;
    this.#openedAt = board.model.tick();
    for (const [part, atFirst] of PARTS) if (board.run.dice.chance(atFirst)) this.toggle(part);
  }

  /** Puts a part on screen, or takes it off. */
  toggle(part) {
    const { client, process, name } = this.tab;
    this.#board.run.log(`${name} ${this.#shown.has(part) ? "hides" : "opens"} ${labelOf(part)}`);
    this.#shown.get(part)?.close();
    if (this.#shown.delete(part)) return this.#checks?.noticeHidden(part);
    if (typeof part === "string") {
      const fail = (text) => process.alive && this.#fail(6, `has in its ${part} ${text}`);
      this.#shown.set(part, LOCAL_READS[part](client, fail));
      return;
    }
    const live = part.kind === "query" ? client.query(part) : client.collection(part);
    const check = () => process.alive && this.#check(part, live.get());
    this.#shown.set(part, { live, close: live.subscribe(check) });
    check();
  }

  showOnly(parts) {
    for (const part of new Set([...this.#shown.keys(), ...parts]))
      if (this.#shown.has(part) !== parts.includes(part)) this.toggle(part);
  }

  /** The keys of the rows that the user sees. */
  keysInSight() {
    const states = [...this.#shown.values()].flatMap(({ live }) => live?.get() ?? []);
    return states.flatMap(({ rows, data }) => [...(rows?.values() ?? data?.tasks ?? [])].map(({ id }) => id));
  }

  /** Once all is delivered, each part shows what the server holds, and nothing where nobody is signed in. */
  checkConverged() {
    const { user } = this.tab.client.status.get();
    for (const [part, { live, check }] of this.#shown) {
      if (!live) {
        check();
        continue;
      }
      const state = live.get();
      const { rows, data, predicted, refreshing, complete, remaining, error } = state;
      const isPending = rows ? predicted.size || !complete || remaining : predicted || refreshing;
      const isRight = isDeepStrictEqual(error?.code ?? rows ?? data, this.#expected(part, user));
      if (isRight && !(user && isPending)) continue;
      const text = JSON.stringify({ ...state, rows: rows && [...rows.values()] });
      this.#fail(user ? 6 : 7, `ends with ${labelOf(part)} as ${text}`);
    }
  }

  #expected(part, user) {
    const { latest } = this.#board.history;
    if (part.kind === "query") {
      if (!user) return undefined;
      return latest.isRefused(user, part) ? "forbidden" : latest.answer(user, part);
    }
    const rows = user ? latest.readableRows(user).filter(({ id }) => collectionOf(id) === part) : [];
    return new Map(rows.map((row) => [row.id, row]));
  }

  #fail(guarantee, text) {
    this.#board.model.fail(guarantee, `${this.tab.name} ${text}`);
  }

  #check(part, state) {
    const { run } = this.#board;
    const { user } = this.tab.client.status.get();
    if (!this.#checks || user !== this.#checks.user)
      this.#checks = new ScreenChecks(this.#board, this.tab, this.#openedAt, user);
    if (run.verbose) run.log(`  ${this.tab.name} shows ${labelOf(part)} ${describe(state)}`);
    if (part.kind === "query") return this.#checks.checkQuery(part, state);
    const onScreen = COLLECTIONS.filter((collection) => this.#shown.has(collection));
    this.#checks.checkCollections(new Map(onScreen.map((one) => [one, this.#shown.get(one).live.get()])));
  }
}

const labelOf = (part) => part.key ?? part.name ?? part;

function describe({ rows, data, complete, predicted, error }) {
  const listed = [...(rows?.values() ?? data?.tasks ?? [])].map(({ id, secret, marks }) => {
    return `${secret || id}[${marks}]${rows && predicted.has(id) ? "*" : ""}`;
  });
  return `${complete === false ? "(incomplete) " : ""}${error?.code ?? ""}${listed.join(" ")}`;
}
