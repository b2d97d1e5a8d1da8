import { isDeepStrictEqual } from "node:util";
import { EVICTED, RETRIED_TWICE, SET_BACK } from "../model/excuses.ts";
import { statesShownBy } from "./matching-states.ts";
import { collectionOf, OneTask } from "./messages.ts";

/** Checks all that one tab shows to one user, each time that it changes. */
export class ScreenChecks {
  #model;
  #history;
  #tab;
  #openedAt;
  /** For each query's key and each collection, the index of the earliest state that it may still show. */
  #earliest = new Map();
  /** The collections that have shown one state together since their first downloads. */
  #inStep = new Set();
  /** The keys of the queries that now show a prediction with no response under it. */
  #onlyPredicted = new Set();
  /** Each is "<part> <key> <token>". */
  #marksShown = new Set();

  constructor({ model, history }, tab, openedAt, user) {
    this.user = user;
    this.#model = model;
    this.#history = history;
    this.#tab = tab;
    this.#openedAt = openedAt;
  }

  /** `shown` maps each collection on screen to its state. */
  checkCollections(shown) {
    for (const [collection, { rows, complete, remaining }] of shown) {
      this.#checkMarks(collection.name, rows.values());
      if (complete && remaining) this.#model.reached.add("pages that are held back");
      if (complete) continue;
      this.#earliest.delete(collection);
      this.#inStep.delete(collection);
    }
    const whole = [...shown].filter(([, { complete }]) => complete);
    // A first download waits for no other collection, so it may end ahead of them. Once in step, it must stay so.
    if (this.#statesShown(whole).length) this.#inStep = new Set(whole.map(([collection]) => collection));
    const isInStep = ([collection]) => this.#inStep.has(collection);
    this.#checkTogether(whole.filter(isInStep));
    for (const one of whole) if (!isInStep(one)) this.#checkTogether([one]);
  }

  #statesShown(collections) {
    const from = Math.max(0, ...collections.map(([collection]) => this.#earliest.get(collection) ?? 0));
    return statesShownBy(this.#history, from, this.user, collections);
  }

  #checkTogether(collections) {
    if (!collections.length) return;
    const states = this.#statesShown(collections);
    if (!states.length) {
      const secrets = collections.flatMap(([, { rows }]) => [...rows.values()].map(({ secret }) => secret));
      const goesBack = statesShownBy(this.#history, 0, this.user, collections).length > 0;
      const fault = goesBack ? "went back to an older state" : "shows part of a change";
      return this.#fail(goesBack ? 4 : 3, `${fault}: ${secrets}`);
    }
    for (const [collection] of collections) this.#earliest.set(collection, states[0].index);
    this.#checkCreations(new Map(collections), states);
  }

  checkQuery(query, { data, confirmed, loading, error }) {
    if (confirmed) this.#checkResponse(query, confirmed);
    if (data) this.#checkMarks(query.key, data.tasks);
    const wasOnlyPredicted = this.#onlyPredicted.delete(query.key);
    if (data && !confirmed) {
      this.#onlyPredicted.add(query.key);
      this.#model.reached.add("a prediction from an initial value");
    }
    if (data || loading || error || query.name !== OneTask.name) return;
    const { id } = query.input;
    for (const batch of this.#model.batches) {
      // Once it is accepted, the response that has it may be dropped from the cache like any other.
      // A poll may bring that response before the send brings the outcome.
      const mayBeAnswered = this.#earliest.has(query.key) && this.#history.latest.tokens.has(batch.name);
      const waits = !mayBeAnswered && this.#tab.client.changes.get().some(({ id }) => id === batch.id);
      // A full store gives up accepted batches along with its cache.
      const hasFlickered = wasOnlyPredicted && !batch.metFullStore;
      if (batch.edits.get(id)?.kind === "create" && (waits || hasFlickered) && this.#mustShow(batch))
        this.#reportMissing(batch, waits ? 1 : 4, `${query.key} lacks ${batch.name}`);
    }
  }

  noticeHidden({ key }) {
    this.#onlyPredicted.delete(key);
  }

  #fail(guarantee, text) {
    this.#model.fail(guarantee, `${this.#tab.name} ${text}`);
  }

  #mustShow(batch) {
    return batch.shouldRun && batch.isKnownTo(this.#tab, this.user, this.#openedAt);
  }

  #reportMissing(batch, guarantee, text) {
    const report = () =>
      this.#model.failUnlessExcused(guarantee, `${this.#tab.name}'s ${text}`, batch, [EVICTED, SET_BACK]);
    if (batch.isStored) report();
    else batch.doubts.push(report);
  }

  #checkResponse(query, confirmed) {
    const isAnswerIn = (state) => isDeepStrictEqual(state.answer(this.user, query), confirmed);
    const state = this.#history.states.slice(this.#earliest.get(query.key) ?? 0).find(isAnswerIn);
    // Two snapshots that differ only by unnoticed writes have one timestamp, and may be stored in either order.
    if (state) return this.#earliest.set(query.key, state.lastNoticed);
    const fault = this.#history.states.some(isAnswerIn) ? "went back to" : "shows what was never";
    this.#fail(4, `${fault} the response ${query.key} ${JSON.stringify(confirmed)}`);
  }

  /** A row has each token once and in order, and keeps it. It has those that this tab knows to be stored. */
  #checkMarks(part, rows) {
    const model = this.#model;
    for (const { id, marks, secret } of rows) {
      model.checkList(marks, `${this.#tab.name}'s ${id} in ${part}`, 4, [RETRIED_TWICE]);
      // A creation that is retried goes to the back of the outbox, behind the edits that were made on top of it.
      if (!secret && model.batchOf(marks[0]).retried) continue;
      for (const batch of model.batches) {
        if (!batch.edits.has(id)) continue;
        const mark = `${part} ${id} ${batch.name}`;
        const wasShown = this.#marksShown.has(mark);
        if (marks.includes(batch.name)) this.#marksShown.add(mark);
        else if (wasShown ? batch.shouldRun : this.#mustShow(batch))
          this.#reportMissing(batch, wasShown ? 4 : 1, `${id} in ${part} lacks ${batch.name}`);
      }
    }
  }

  /** A row that a batch made may be absent only by a later change, and not between prediction and response. */
  #checkCreations(shown, states) {
    for (const batch of this.#model.batches) {
      if (!this.#mustShow(batch) || states.some(({ tokens }) => tokens.has(batch.name))) continue;
      for (const { kind, id } of batch.edits.values()) {
        const state = shown.get(collectionOf(id));
        if (kind === "create" && state && !state.predicted.has(id))
          this.#reportMissing(batch, 4, `${collectionOf(id).name} lacks ${id}`);
      }
    }
  }
}
