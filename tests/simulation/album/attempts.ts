/**
 * What the wire shows of batches. An attempt is a batch under one id: its first sending, or a retry. It has
 * `{ id, batch, client, sequence, firstSentAt, outcomes, wasReplaced }`, and no `batch` while only its withdrawal has been seen.
 */
export class Attempts {
  #model;
  #byId = new Map();
  /** What each device has sent. A clone starts with its original's. */
  #byDevice = new Map();

  constructor(model) {
    this.#model = model;
  }

  get(id) {
    if (!this.#byId.has(id)) this.#byId.set(id, { id, outcomes: [] });
    return this.#byId.get(id);
  }

  all() {
    return [...this.#byId.values()];
  }

  notice({ kind, device, clone, request, change }) {
    if (kind === "clone") this.#byDevice.set(clone, new Set(this.#sentBy(device)));
    // A cancelled batch travels without the commands by which it is known.
    if (kind === "cancel") this.get(change.id).batch = this.#model.batchOfCommands(change.commands);
    if (request?.path !== "send") return;
    const { client, batches } = JSON.parse(request.body);
    for (const { id, sequence, commands } of batches) {
      const attempt = Object.assign(this.get(id), { client, sequence });
      attempt.batch ??=
        this.#model.batchOfCommands(commands) ?? this.#model.batches.find((one) => one.id === id);
      attempt.firstSentAt ??= this.#model.tick();
      this.#sentBy(device).add(attempt);
    }
  }

  sendersOf(attempt) {
    return [...this.#byDevice].filter(([, sent]) => sent.has(attempt)).map(([device]) => device);
  }

  /** One client's attempts at a batch on one device, in their order. */
  of(batch, device, client) {
    return [...this.#sentBy(device)]
      .filter((attempt) => attempt.batch === batch && attempt.client === client)
      .sort((a, b) => a.sequence - b.sequence);
  }

  /** The last attempt at `batch` that is ahead of `follower` in its outbox on this device. */
  lastBefore(follower, batch, device) {
    return this.of(batch, device, follower.client).findLast(({ sequence }) => sequence < follower.sequence);
  }

  #sentBy(device) {
    if (!this.#byDevice.has(device)) this.#byDevice.set(device, new Set());
    return this.#byDevice.get(device);
  }
}
