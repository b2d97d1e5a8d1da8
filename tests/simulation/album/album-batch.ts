import { SentBatch } from "../model/sent-batch.ts";
import { Post, Remark } from "./app.ts";

export class AlbumBatch extends SentBatch {
  /** The codes with which the bus itself has refused it. Each is checked where it is seen. */
  refusals = new Set();

  /** `creators` are the batches whose tokens it needs. `photos` and `drops` are `Photo`s. */
  constructor(name, tab, user, dice, { creators, photos, drops }) {
    super(name, tab, user, dice, { mayKill: false });
    Object.assign(this, { creators, photos, drops });
    this.tokensWithResults = this.tokens.filter(() => dice.chance(0.8));
    for (const photo of photos) photo.batches.push(this);
  }

  get shouldRun() {
    return super.shouldRun && this.refusals.size === 0;
  }

  describe() {
    const lists = { needs: this.creators, photos: this.photos, drops: this.drops };
    const filled = Object.entries(lists).filter(([, list]) => list.length);
    const parts = filled.map(([label, list]) => `${label} ${list.map(({ name }) => name)}`);
    return [super.describe(), ...parts].join(", ");
  }

  /** A second command builds on the first, and is the one that drops. */
  commands() {
    const idsOf = (photos) => photos.map(({ id }) => id);
    const [first] = this.tokens;
    return this.tokens.map((token) =>
      (this.tokensWithResults.includes(token) ? Post : Remark)({
        token,
        ending: this.endingOf(token),
        needs: token === first ? this.creators.map(({ tokens }) => tokens[0]) : [first],
        photos: token === first ? idsOf(this.photos) : [],
        drops: token === this.tokens.at(-1) ? idsOf(this.drops) : [],
      }),
    );
  }
}
