// One tab's screen, checked each time that it changes.
import { isDeepStrictEqual } from "node:util";
import { Appended, Cells, MyLedger, TOPIC, Total, toCells } from "./app.ts";

export class Screen {
  /** Every response that it showed as confirmed. */
  responses = new Map();
  /** Every event that it got. */
  heard = [];
  #shown = new Map();
  #newest;
  #user;
  #seen = { ledger: new Set(), cells: new Set() };
  #places = new Map();

  /** `devicePlaces` has how far each stream has been heard on this device, by any tab. */
  constructor(model, tab, dice, devicePlaces) {
    Object.assign(this, { model, tab, devicePlaces, openedAt: model.tick() });
    const { client } = tab;
    this.lives = {
      ledger: () => client.query(MyLedger()),
      cells: () => client.collection(Cells),
      total: () => client.query(Total()),
    };
    for (const part of Object.keys(this.lives))
      if (dice.chance(part === "ledger" ? 0.9 : 0.4)) this.toggle(part);
    this.streams = ["user", TOPIC].filter(() => dice.chance(0.5));
    for (const stream of this.streams) this.#listen(stream);
  }

  toggle(part) {
    const shown = this.#shown.get(part);
    shown?.leave();
    if (this.#shown.delete(part)) return;
    const live = this.lives[part]();
    const look = () => this.tab.process.alive && this.#look(part, live.get());
    this.#shown.set(part, { live, leave: live.subscribe(look) });
    look();
  }

  #fail(guarantee, text) {
    this.model.fail(guarantee, `${this.tab.name} ${text}`);
  }

  #look(part, { data, confirmed, rows, complete }) {
    const { user } = this.tab.client.status.get();
    if (user !== this.#user) {
      this.#user = user;
      this.#newest = undefined;
      this.#seen = { ledger: new Set(), cells: new Set() };
    }
    if (part === "cells" && complete) {
      const lists = [...rows.values()].map(({ tokens }) => tokens);
      this.#lookAtTokens(part, lists, user);
    }
    if (part !== "ledger" || !data) return;

    const foreign = data.tokens.find((token) => this.model.byToken.get(token).user !== user);
    if (foreign) this.#fail(7, `shows ${foreign} to ${user}`);
    const age = confirmed.era * 1e6 + confirmed.tokens.length;
    if (age < this.#newest) this.#fail(4, `went back to the older response [${confirmed.tokens}]`);
    this.#newest = age;
    this.responses.set(`${user} ${confirmed.era} ${confirmed.tokens}`, { user, ...confirmed });
    this.#lookAtTokens(part, [data.tokens], user);
  }

  #lookAtTokens(part, lists, user) {
    const { model, tab } = this;
    const all = new Set(lists.flat());
    const seen = this.#seen[part];
    model.log(`  ${tab.name} shows ${part} ${lists.join(" | ")}`, true);
    // A user's retry is predicted until the device learns that an operator's came first.
    const mayRepeat = (batch) =>
      model.mayRepeat(batch) || (batch.retriedOn.size && (model.operated || model.cloned));
    for (const tokens of lists) model.checkList(tokens, `${tab.name}'s ${part}`, 4, mayRepeat);

    for (const batch of model.batches) {
      const present = batch.tokens.filter((token) => all.has(token)).length;
      if (present && present < batch.tokens.length) this.#fail(3, `shows half of ${batch.name}`);
      if (present) seen.add(batch);
      if (present || !model.isSure(batch) || model.predatesRestore(batch)) continue;
      if (model.cloned && batch.evictedOn.has(tab.device)) continue;
      const own = batch.user === user && batch.tab.device === tab.device;
      const due = own && (batch.tab === tab ? model.isStored(batch) : batch.storedAt < this.openedAt);
      if (!due && !seen.has(batch)) continue;
      const text = `${tab.name}'s ${part} ${seen.has(batch) ? "lost" : "lacks"} ${batch.name}`;
      if (model.isStored(batch)) model.fail(seen.has(batch) ? 4 : 1, text);
      else batch.vanished = text;
    }
  }

  #listen(stream) {
    const { model, tab, devicePlaces } = this;
    const onGap = () => {
      model.log(`  ${tab.name} is told of a gap in ${stream}`, true);
      this.#places.set(stream, "gap");
      devicePlaces.set(stream, Number.POSITIVE_INFINITY);
    };
    const listener = ({ token, place }) => {
      if (!tab.process.alive) return;
      model.log(`  ${tab.name} hears ${token} at ${place} in ${stream}`, true);
      const last = this.#places.get(stream);
      const furthest = devicePlaces.get(stream);
      const { user } = tab.client.status.get();
      if (stream === "user" && model.byToken.get(token).user !== user)
        this.#fail(7, `hears ${token} as ${user}`);
      if (typeof last === "number" ? place !== last + 1 : !last && place > furthest + 1) {
        this.#fail(5, `hears event ${place} after ${last ?? furthest} in the stream ${stream}`);
      }
      this.#places.set(stream, place);
      if (!devicePlaces.unsure) devicePlaces.set(stream, Math.max(place, furthest ?? 0));
      this.heard.push({ stream, token, place, user });
    };
    tab.client.subscribe(Appended, listener, { topic: stream === TOPIC ? TOPIC : undefined, onGap });
  }

  /** Once all is delivered. */
  compare(ledger) {
    const { user } = this.tab.client.status.get();
    const own = ledger.filter(({ owner }) => owner === user).map(({ token }) => token);
    if (user !== (this.tab.device.state?.account?.user ?? null)) this.#fail(6, `takes ${user} for the user`);
    const expected = user
      ? { ledger: own, total: ledger.length, cells: toCells(ledger) }
      : { cells: new Map() };
    for (const [part, { live }] of this.#shown) {
      const { data, rows, predicted, refreshing } = live.get();
      const shown = rows ?? data?.tokens ?? data;
      if (
        !isDeepStrictEqual(shown, expected[part]) ||
        (predicted.size ?? predicted) ||
        (user && refreshing)
      ) {
        this.#fail(
          user ? 6 : 7,
          `ends with ${part} as ${JSON.stringify({ ...live.get(), rows: rows && [...rows] })}`,
        );
      }
    }
    for (const [stream, place] of user ? this.#places : []) {
      const head = stream === TOPIC ? ledger.length : own.length;
      if (place !== "gap" && place !== head)
        this.#fail(5, `stops at event ${place} of ${head} in the stream ${stream}`);
    }
  }
}
