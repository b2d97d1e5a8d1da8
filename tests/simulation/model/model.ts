import { LONGEST_STALL_MS } from "../../../test-kit/simulation/fault-schedule.ts";
import { EVICTED, SET_BACK_AND_FORGOTTEN, SET_BACK_AND_RETRIED, STORED_TWICE } from "./excuses.ts";
import { CONSUMER_BUG } from "./ledger-table.ts";
import { withFollowers } from "./with-followers.ts";

export const FILE_LOST = "bus/file-lost";

/** What the users did and were told, and which promises that broke. It calls nothing inside the bus. */
export class Model {
  /** Shared with the app: see `createLedgerApp`, `createBoardApp` and `createAlbumApp`. */
  backstage = { consumerIsBroken: true, mayKill: false, era: 0, attempted: new Set() };
  batches = [];
  violations = [];
  /** The batches that each excuse was used for, by its name. */
  excused = new Map();
  /** The rare situations that this seed got into. */
  reached = new Set();
  /** The ledger as it stood at the end of each past era. */
  pastLedgers = [];
  #byToken = new Map();
  /** The ids under which batches that end in "kill" were sent. */
  #killers = new Set();
  #ticks = 0;
  #log;
  #now;

  constructor(log, now) {
    this.#log = log;
    this.#now = now;
  }

  /** Orders the model's own observations, many of which share one millisecond. */
  tick() {
    return ++this.#ticks;
  }

  batchOf(token) {
    return this.#byToken.get(token);
  }

  /** Finds the batch of a listed change, a batch on the wire or an entry of the error queue. */
  batchOfCommands(commands) {
    return this.batchOf(commands[0]?.input?.token);
  }

  fail(guarantee, text) {
    this.violations.push(`guarantee ${guarantee}: ${text}`);
    this.#log(`BROKEN: ${this.violations.at(-1)}`);
  }

  /** Whether one of these excuses covers the batch. Ask only once a promise is broken, since it is counted. */
  isExcused(batch, excuses) {
    const excuse = excuses.find(({ covers }) => covers(batch));
    if (!excuse) return false;
    const batches = this.excused.get(excuse.name) ?? new Set();
    if (!batches.has(batch)) this.#log(`${batch.name} is excused: ${excuse.name}`);
    this.excused.set(excuse.name, batches.add(batch));
    return true;
  }

  failUnlessExcused(guarantee, text, batch, excuses) {
    if (!this.isExcused(batch, excuses)) this.fail(guarantee, text);
  }

  /** Hears what the server tells `onError`. It must be a fault that was planted, and blame no other work. */
  noticeError(error, { during, id }) {
    if (error.message === CONSUMER_BUG || error.code === "SQLITE_IOERR") return;
    if (error.name === "ServerDied" && this.#killers.has(id))
      this.reached.add("a batch that kills the server");
    else this.fail(9, `${during} ${id}: ${error.stack}`);
  }

  /** `makeBatch` gets the batch's name. */
  send(tab, user, makeBatch) {
    const name = `${user}${this.batches.length + 1}`;
    const batch = makeBatch(name);
    batch.calledAt = this.tick();
    this.batches.push(batch);
    for (const token of batch.tokens) this.#byToken.set(token, batch);
    this.#log(`${tab.name} sends ${batch.describe()}`);

    const began = this.#now();
    tab.client.send(...batch.commands()).then(
      async ({ id, outcome }) => {
        this.#log(`${name} is stored as ${id}`);
        batch.sendMs = this.#now() - began;
        batch.id = id;
        batch.storedAt = this.tick();
        for (const check of batch.doubts) check();
        batch.outcome = await outcome;
        this.#log(`${name} is ${batch.outcome.status}`);
      },
      (error) => {
        this.#log(`${name} is not stored: ${error.message}`);
        batch.sendMs = this.#now() - began;
        batch.sendRejected = true;
      },
    );
  }

  notice(incident) {
    const { kind, device } = incident;
    if (kind === "request") return this.#checkRequest(incident);
    if (incident.change) {
      for (const change of withFollowers([incident.change])) this.#noticeChoice({ ...incident, change });
      return;
    }
    if (kind === "operator") {
      const batch = this.batchOfCommands(incident.entry.messages);
      if (batch) batch.operated = true;
      return;
    }
    for (const batch of this.batches.filter(({ holders }) => holders.has(device))) {
      if (kind === "clone") batch.addHolder(incident.clone);
      if (kind === "clone" && !batch.outcome) batch.wasClonedBeforeOutcome = true;
      if (kind === "power cut") batch.metPowerCut = true;
      if (kind === "full storage") batch.metFullStore = true;
      if (kind === "eviction") batch.metEviction = true;
      if (kind === "eviction" && !batch.isDoneWith) batch.evictedOn.add(device);
    }
  }

  /** `lost` is the ledger that was replaced, `restored` the backup's, and `sends` the requests on their way. */
  noticeRestore({ undo, lost, restored, sends }) {
    const { backstage } = this;
    this.pastLedgers.push(lost);
    backstage.era++;
    const kept = new Set(restored.map(({ token }) => this.batchOf(token)));
    for (const batch of this.batches) {
      // A cancelled batch gets a receipt without ever reaching the consumer.
      const reachedServer = backstage.attempted.has(batch.tokens[0]) || batch.cancelAsked;
      if (reachedServer && !kept.has(batch)) batch.setbacks.push({ undo, outcomeTold: batch.outcome });
    }
    for (const { commands } of sends.flatMap(({ body }) => JSON.parse(body).batches)) {
      if (commands.length) this.batchOfCommands(commands).crossedRestore = true;
    }
  }

  /** Checks a list of tokens for repeats and swaps. A repeat breaks `guarantee`, and may have more `excuses`. */
  checkList(tokens, where, guarantee, excuses = []) {
    const batches = tokens.map((token) => this.batchOf(token));
    for (const [index, token] of tokens.entries()) {
      const batch = batches[index];
      if (tokens.indexOf(token) < index) {
        const text = `${where} has ${token} twice`;
        this.failUnlessExcused(guarantee, text, batch, [STORED_TWICE, SET_BACK_AND_RETRIED, ...excuses]);
        continue;
      }
      const overtaker = batches.slice(0, index).find((other) => batch.mustPrecede(other));
      if (!overtaker) continue;
      const text = `${where} has ${overtaker.name} before ${batch.name}`;
      this.failUnlessExcused(2, text, batch, [EVICTED, SET_BACK_AND_FORGOTTEN]);
    }
  }

  #noticeChoice({ kind, device, change, done }) {
    const batch = this.batchOfCommands(change.commands);
    if (change.code === FILE_LOST) {
      // A retry only dismisses it.
      if (batch) batch.dismissed = true;
      return;
    }
    if (kind === "dismiss") batch.dismissed = true;
    if (kind === "retry") {
      batch.retried = true;
      batch.cancels = [];
    }
    if (kind !== "cancel") return;
    batch.cancelAsked = true;
    const cancelsWhenAsked = batch.cancels;
    done.then((resolved) => {
      const { id } = change;
      // A retry that came while this cancel was slow to resolve has put a new list in its place.
      if (resolved) cancelsWhenAsked.push({ device, id, at: this.#now() });
    });
  }

  /** Once a cancel is stored, the batch's commands no longer leave that device. */
  #checkRequest({ device, request }) {
    if (request.path !== "send") return;
    for (const { id, commands } of JSON.parse(request.body).batches) {
      const batch = this.batchOfCommands(commands);
      if (batch?.ending === "kill") this.#killers.add(id);
      const cancel = batch?.cancels.find((one) => one.device === device && one.id === id);
      // An engine may have read the batch just before the cancel, and stalled. And where the cancel came
      // too late, the batch is resent like any other to heal a restore.
      if (cancel && this.#now() > cancel.at + LONGEST_STALL_MS && this.backstage.era === 0)
        this.fail(2, `${batch.name} was sent after it was cancelled`);
    }
  }
}
