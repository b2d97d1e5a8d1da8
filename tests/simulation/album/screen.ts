import { FILE_LOST } from "../model/model.ts";
import { withFollowers } from "../model/with-followers.ts";

const MOST_PHOTOS = 3;

/** One tab's photos, status and changes, checked each time that they change. */
export class Screen {
  #scenario;
  #model;
  #openedAt;
  /** By photo, `{ live, unsubscribe }`. */
  #shown = new Map();
  #comparedBlobs = new WeakSet();

  constructor(scenario, tab) {
    this.tab = tab;
    this.#scenario = scenario;
    this.#model = scenario.model;
    this.#openedAt = this.#model.tick();
    const { status, changes } = tab.client;
    status.subscribe(() => tab.process.alive && this.#checkAllSaved(status.get()));
    changes.subscribe(() => tab.process.alive && this.#checkChanges(changes.get()));
  }

  /** Puts a photo on screen, in place of the oldest if the screen is full. */
  show(photo) {
    if (this.#shown.has(photo)) return;
    if (this.#shown.size === MOST_PHOTOS) {
      const [[oldest, { unsubscribe }]] = this.#shown;
      unsubscribe();
      this.#shown.delete(oldest);
    }
    this.#scenario.run.log(`${this.tab.name} looks at ${photo.name}`);
    const live = this.tab.client.file(photo.id);
    const check = () => this.tab.process.alive && this.#checkPhoto(photo, live.get());
    this.#shown.set(photo, { live, unsubscribe: live.subscribe(check) });
    check();
  }

  /** How the screen differs from what it must show once all is delivered. */
  differences() {
    const { user } = this.tab.client.status.get();
    return [...this.#shown].flatMap(([photo, { live }]) => {
      const { status, blob } = live.get();
      const isRight = user ? this.#finalStatusesOf(photo, user).includes(status) : !blob;
      return isRight ? [] : `${this.tab.name} ends with ${photo.name} as ${status}`;
    });
  }

  #finalStatusesOf(photo, user) {
    const { server } = this.#scenario;
    const isBarred = server.isBarred(user, photo);
    const state = server.stateOf(photo);
    const isOwn = user === photo.owner && photo.batches[0].holders.has(this.tab.device);
    // Its sender may hold it for a refused batch, and is not asked about it again while it is cached.
    if (isOwn)
      return state === "whole" && !isBarred ? ["ready", "local"] : ["ready", "local", "missing", "forbidden"];
    if (!state) return ["missing"];
    // A clone counts as the sender of a file that has yet to arrive, so its rights are not asked about.
    if (isBarred) return user === photo.owner && state !== "whole" ? ["forbidden", "missing"] : ["forbidden"];
    if (state === "whole") return ["ready"];
    return photo.isSetBack && state === "awaited" ? ["missing", "ready"] : ["missing"];
  }

  #fail(guarantee, text) {
    this.#model.fail(guarantee, `${this.tab.name} ${text}`);
  }

  async #checkPhoto(photo, { status, blob }) {
    const { run } = this.#scenario;
    const { user } = this.tab.client.status.get();
    if (run.verbose) run.log(`  ${this.tab.name} shows ${photo.name} as ${status}`);
    if (status === "on-its-way") this.#model.reached.add("a file on its way");
    const wasAllowed = this.#model.backstage.allowed.has(`${user} ${photo.id}`);
    if (status === "forbidden" && wasAllowed) this.#model.reached.add("a file that may no longer be read");
    if (status === "ready" && !blob) this.#fail(6, `shows ${photo.name} as ready, with no blob`);
    if (!blob) return;
    if (user !== photo.owner && !wasAllowed) this.#fail(7, `shows ${photo.name} to ${user}`);
    if (this.#comparedBlobs.has(blob)) return;
    this.#comparedBlobs.add(blob);
    if (!photo.hasBytes(new Uint8Array(await blob.arrayBuffer())))
      this.#fail(6, `shows other bytes for ${photo.name} than were attached`);
  }

  #checkAllSaved({ user, waiting, filesWaiting }) {
    if (!user || waiting + filesWaiting > 0) return;
    const { attempts, server } = this.#scenario;
    for (const batch of this.#model.batches) {
      if (!batch.isKnownTo(this.tab, user, this.#openedAt)) continue;
      // A device cannot know at once what an operator or a restore has done.
      if (batch.operated || batch.isSetBack || batch.metEviction) continue;
      if (!attempts.get(batch.id).outcomes.some(({ status }) => status === "accepted")) continue;
      for (const photo of batch.photos) {
        if (photo.batches[0] === batch && !photo.isSetBack && server.isAwaited(photo))
          this.#fail(1, `says that all is saved, while ${photo.name} has yet to go`);
      }
    }
  }

  #checkChanges(changes) {
    const { followers, files, listedResults } = this.#scenario;
    followers.checkGroups(this.tab, changes);
    for (const change of withFollowers(changes)) {
      if (change.code === FILE_LOST) files.noticeReportedLoss(this.tab.device, change);
      if (change.status === "accepted")
        listedResults.set(change, {
          batch: this.#model.batchOfCommands(change.commands),
          results: change.results,
        });
    }
  }
}
