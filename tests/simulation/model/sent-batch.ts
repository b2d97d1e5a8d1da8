import { wipeMarkOf } from "./wipe-mark.ts";

const ENDINGS = ["accept", "accept", "accept", "accept", "accept", "reject", "throw"];

/** One call of `send`, and all that has happened to its batch since. Each app adds its own `commands()`. */
export class SentBatch {
  /** The model's ticks at which `send` was called, and at which it resolved. */
  calledAt;
  storedAt = Number.POSITIVE_INFINITY;
  /** What `send` resolved with. A retry has another. */
  id;
  sendRejected = false;
  /** How long `send` took, on the virtual clock. */
  sendMs = Number.POSITIVE_INFINITY;
  /** What its sender was told. */
  outcome;
  /** What a screen got wrong about it while `send` was pending. That counts only if `send` then resolves. */
  doubts = [];

  cancelAsked = false;
  /** The cancels that resolved, and that no retry has followed, each as `{ device, id, at }`. */
  cancels = [];
  dismissed = false;
  retried = false;
  /** An operator retried or discarded it. */
  operated = false;
  /** Its status in each device's list of changes, once all was delivered. */
  listedOn = new Map();

  /** The device that sent it, and the clones made of that since, each with its wipe mark at that time. */
  holders = new Map();
  /** Those of them that were evicted while it may have been waiting or listed there. */
  evictedOn = new Set();
  /** A clone was made before its sender had heard its outcome. */
  wasClonedBeforeOutcome = false;
  metFullStore = false;
  /** The wipe mark misses an eviction where the store was empty both before the send and in the end. */
  metEviction = false;
  metPowerCut = false;
  /** The restores that took back what the server had done with it, each as `{ undo, outcomeTold }`. */
  setbacks = [];
  /** A request that carried it was on its way during a restore. */
  crossedRestore = false;

  constructor(name, tab, user, dice, { mayKill }) {
    Object.assign(this, { name, tab, user, device: tab.device });
    this.tokens = dice.chance(0.25) ? [`${name}a`, `${name}b`] : [name];
    this.ending = mayKill && dice.chance(0.1) ? "kill" : dice.pick(ENDINGS);
    this.addHolder(tab.device);
  }

  /** Only the last command can fail, so that the first has to be undone. */
  endingOf(token) {
    return token === this.tokens.at(-1) ? this.ending : "accept";
  }

  describe() {
    return `${this.tokens} (${this.ending})`;
  }

  addHolder(device) {
    this.holders.set(device, wipeMarkOf(device));
    this.metFullStore ||= device.profile.disk.capacity < Number.POSITIVE_INFINITY;
  }

  get isStored() {
    return this.storedAt < Number.POSITIVE_INFINITY;
  }

  /** Whether neither its consumer nor its user stands in its way. */
  get shouldRun() {
    return this.ending === "accept" && !this.cancelAsked;
  }

  /** Whether its sender has heard that it was accepted, with nothing to be listed. */
  get isDoneWith() {
    return this.outcome?.status === "accepted" && !this.cancelAsked;
  }

  get isCloned() {
    return this.holders.size > 1;
  }

  get isSetBack() {
    return this.setbacks.length > 0;
  }

  /** Whether a device that had it may have erased it from the history that heals a restore. */
  get mayBeForgotten() {
    if (this.metFullStore || this.metEviction) return true;
    return [...this.holders].some(([device, mark]) => wipeMarkOf(device) !== mark);
  }

  /** Whether a tab that opened at this tick, and shows this user, must know that the batch is stored. */
  isKnownTo(tab, user, openedAt) {
    if (this.user !== user || this.device !== tab.device) return false;
    return this.tab === tab ? this.isStored : this.storedAt < openedAt;
  }

  /** Whether one device sent this and then `other`, and neither was run again later. */
  mustPrecede(other) {
    if (this.device !== other.device || this.user !== other.user) return false;
    if ([this, other].some(({ ending, retried }) => ending !== "accept" || retried)) return false;
    if (this.tab === other.tab) return this.isStored && this.calledAt < other.calledAt;
    return this.storedAt < other.calledAt;
  }
}
