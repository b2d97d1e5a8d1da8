// What the users did and were told. It knows nothing of outboxes, receipts or cursors.
import { Append } from "./app.ts";

export class Model {
  /** The consumer's bug comes and goes. `era` counts the restores. */
  conditions = { broken: true, era: 0 };
  batches = [];
  byToken = new Map();
  violations = [];
  /** The ledger as each restore found it. */
  pasts = [];
  undone = false;
  operated = false;
  cloned = false;
  #ticks = 0;

  constructor(log) {
    this.log = log;
  }

  /** Orders the model's own observations. */
  tick() {
    return ++this.#ticks;
  }

  fail(guarantee, text) {
    this.violations.push(`guarantee ${guarantee}: ${text}`);
    this.log(`BROKEN: ${this.violations.at(-1)}`);
  }

  send(tab, user, dice) {
    const ending = dice.pick(["accept", "accept", "accept", "accept", "accept", "reject", "throw"]);
    const name = `${user}${this.batches.length + 1}`;
    const tokens = dice.chance(0.25) ? [`${name}a`, `${name}b`] : [name];
    const batch = {
      name,
      tokens,
      user,
      tab,
      ending,
      cell: dice.pick(["left", "right"]),
      echo: dice.chance(0.15),
      era: this.conditions.era,
      calledAt: this.tick(),
      storedAt: Number.POSITIVE_INFINITY,
      retriedOn: new Set(),
      /** The devices whose storage was evicted since. A clone loses its copy of the batch that way. */
      evictedOn: new Set(),
      // A sign-in or a full store may take the history that heals a restore.
      forgotten: tab.device.profile.disk.capacity < Number.POSITIVE_INFINITY,
    };
    this.batches.push(batch);
    for (const token of tokens) this.byToken.set(token, batch);
    this.log(`${tab.name} sends ${tokens} (${ending})`);

    const { cell, echo } = batch;
    const commands = tokens.map((token) =>
      Append({ token, cell, echo, ending: token === tokens.at(-1) ? ending : "accept" }),
    );
    tab.client.send(...commands).then(
      async ({ id, outcome }) => {
        this.log(`${name} is stored as ${id}`);
        batch.storedAt = this.tick();
        if (batch.vanished) this.fail(4, batch.vanished);
        batch.outcome = await outcome;
        batch.toldInEra = this.conditions.era;
        this.log(`${name} is ${batch.outcome.status}`);
      },
      (error) => {
        this.log(`${name} is not stored: ${error.message}`);
        batch.refused = true;
      },
    );
    return batch;
  }

  notice({ kind, device, change }) {
    const batch = this.byToken.get(change?.commands[0].input.token);
    const own = this.batches.filter(({ tab }) => tab.device === device);
    if (kind === "cancel") batch.cancelled = true;
    if (kind === "dismiss") batch.dismissed = true;
    if (kind === "retry") batch.retriedOn.add(device);
    if (kind === "operator") this.operated = true;
    if (kind === "clone") this.cloned = true;
    if (kind === "eviction") for (const one of this.batches) one.evictedOn.add(device);
    if (kind === "eviction")
      for (const one of own) {
        one.evicted = true;
        one.evictedInFlight ||= !this.isStored(one);
      }
    if (kind === "sign-in" || kind === "full storage")
      for (const one of this.cloned ? this.batches : own) one.forgotten = true;
  }

  isStored(batch) {
    return batch.storedAt < Number.POSITIVE_INFINITY;
  }

  /** Whether nothing can have kept it from running, once it is stored. */
  isSure(batch) {
    return batch.ending === "accept" && !batch.cancelled && !batch.evicted;
  }

  predatesRestore(batch) {
    return batch.era < this.conditions.era;
  }

  /** A restore can offer a retried change a second time, and an eviction makes a repeated handover look new. */
  mayRepeat(batch) {
    const handedTwice = batch.evictedInFlight && batch.tab.device.profile.hadTwoEngines;
    return handedTwice || (batch.retriedOn.size && this.predatesRestore(batch));
  }

  /** Whether a client sent one before the other, and neither was run again later. */
  mustPrecede(first, second) {
    const plain = (batch) => batch.ending === "accept" && !batch.retriedOn.size && !batch.evicted;
    if (first.tab.device !== second.tab.device || first.user !== second.user) return false;
    if (!plain(first) || !plain(second)) return false;
    // After a restore, two clones resend their histories side by side. And a batch that the device
    // has forgotten can come back only by a request that was delayed across the restore.
    if ((this.cloned || first.forgotten) && this.predatesRestore(first)) return false;
    if (first.tab === second.tab) return this.isStored(first) && first.calledAt < second.calledAt;
    return first.storedAt < second.calledAt;
  }

  /** Checks a list of tokens for repeats and swaps. */
  checkList(tokens, where, guarantee, mayRepeat) {
    for (const [index, token] of tokens.entries()) {
      const batch = this.byToken.get(token);
      if (tokens.indexOf(token) < index && !mayRepeat(batch))
        this.fail(guarantee, `${where} has ${token} twice`);
      const early = tokens.slice(0, index).find((other) => this.mustPrecede(batch, this.byToken.get(other)));
      if (early) this.fail(2, `${where} has ${early} before ${token}`);
    }
  }
}
