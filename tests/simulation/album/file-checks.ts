// Only accepted files are uploaded, and each of them arrives or is reported as lost.
import { SIZES } from "../../../shared/bus/sizes.ts";
import { STORED_TWICE } from "../model/excuses.ts";
import { FILE_EVICTED, FILE_SET_BACK, fileGivenUp, fileSetBackOn } from "./excuses.ts";
import { storedBytesOf } from "./store-checks.ts";

export class FileChecks {
  #scenario;
  #model;
  #server;
  /** By nonce, the uploads that left with another user's cookie, or with none. */
  #unsignedUploads = new Set();
  /** The photos that were whole or dropped when the server was last stopped for a restore. */
  #doneBeforeRestore = [];
  /** By the id of each change that was listed as `bus/file-lost`, the device and the photos that it may be about. */
  #reportedLosses = new Map();

  constructor(scenario) {
    this.#scenario = scenario;
    this.#model = scenario.model;
    this.#server = scenario.server;
  }

  checkUpload(device, { body }) {
    const model = this.#model;
    const { file, user, nonce, offset } = JSON.parse(body);
    const photo = this.#scenario.photos.get(file);
    if (user !== photo.owner) model.fail(7, `${photo.name} was uploaded as ${user}`);
    if (device.network.signIn.user?.id !== photo.owner) this.#unsignedUploads.add(nonce);
    if (offset > 0) model.reached.add("an upload of several chunks");
    if (!photo.batches.some((batch) => this.#hasRun(batch)))
      model.fail(3, `${photo.name} was uploaded, though no accepted command names it`);
  }

  checkExchange({ request, status }) {
    if (!this.#unsignedUploads.has(request.nonce)) return;
    if (status === 200) this.#model.fail(7, `a chunk of ${request.file} was taken under another sign-in`);
  }

  checkRefusal(batch, code) {
    const model = this.#model;
    const { mostPhotos, quotaInPhotos } = model.backstage;
    if (code === "bus/file-quota") {
      model.reached.add("a file past the quota");
      if ((mostPhotos.get(batch.user) ?? 0) + batch.photos.length <= quotaInPhotos)
        model.fail(1, `${batch.name} was refused within its quota`);
    } else if (batch.photos.every(({ batches }) => batches[0] === batch))
      model.failUnlessExcused(1, `${batch.name} was refused with ${code}`, batch, [STORED_TWICE]);
  }

  noticeReportedLoss(device, { id, commands }) {
    const { photos } = this.#scenario;
    // Where the history no longer has the batch, the file is listed under its own id.
    const named = commands.length ? this.#model.batchOfCommands(commands).photos : [photos.get(id)];
    for (const photo of named) photo.wasReportedLost = true;
    this.#model.reached.add("a file that is reported as lost");
    this.#reportedLosses.set(id, { device, photos: named });
  }

  beforeRestore() {
    const all = [...this.#scenario.photos.values()];
    const withStates = all.map((photo) => ({ photo, state: this.#server.stateOf(photo) }));
    this.#doneBeforeRestore = withStates.filter(({ state }) => state && state !== "awaited");
  }

  afterRestore() {
    for (const { photo, state } of this.#doneBeforeRestore) {
      if (this.#server.stateOf(photo) === state) continue;
      photo.isSetBack = true;
      for (const device of this.#scenario.run.world.devices)
        if (storedBytesOf(device, photo) < photo.bytes.length) photo.devicesWithoutIt.add(device);
      photo.mayHaveLeftCache ||= photo.devicesWithoutIt.has(photo.tab.device) || state !== "whole";
    }
  }

  /** Once all is delivered, and each user with unsent work has signed in again. */
  finish() {
    const model = this.#model;
    const { backstage } = model;
    for (const photo of this.#scenario.photos.values()) {
      photo.mayHaveLeftCache ||= this.#hadReasonToLeaveCache(photo);
      this.#checkBytes(photo);
      this.#checkArrivals(photo);
    }
    for (const [id, { device, photos }] of this.#reportedLosses) {
      if (!photos.some((photo) => this.#isLossExcused(photo, fileSetBackOn(device, this.#scenario.attempts))))
        model.fail(8, `${id} was reported as lost`);
    }
    for (const id of backstage.earlyArrivals)
      model.fail(3, `a message about ${id} ran before it had arrived`);
    for (const [user, most] of backstage.mostPhotos)
      if (most > backstage.quotaInPhotos) model.fail(9, `${user} had ${most} photos, past the quota`);
  }

  #hadReasonToLeaveCache({ batches, owner }) {
    const { run, barredAt } = this.#scenario;
    const isBudgetTiny = run.world.sizes.fileBudget < SIZES.fileBudget;
    return isBudgetTiny || barredAt.has(`${owner} ${owner}`) || batches.some((batch) => batch.mayBeForgotten);
  }

  /** Also where a restore has since taken it back. */
  #hasRun(batch) {
    const rows = [...this.#model.pastLedgers, this.#server.ledger()].flat();
    return rows.some(({ token }) => this.#model.batchOf(token) === batch);
  }

  #isLossExcused({ batches }, ...others) {
    const excuses = [FILE_EVICTED, FILE_SET_BACK, fileGivenUp((batch) => this.#hasRun(batch)), ...others];
    return batches.some((batch) => this.#model.isExcused(batch, excuses));
  }

  #checkBytes(photo) {
    const model = this.#model;
    const server = this.#server;
    const { name, batches } = photo;
    const isWhole = server.stateOf(photo) === "whole";
    if (!server.isWanted(photo)) {
      if (isWhole || server.bytesOf(photo).length) model.fail(3, `the server keeps ${name} for no command`);
      if (server.namingsOf(photo).length) model.reached.add("a dropped file");
    } else if (isWhole) {
      if (!photo.hasBytes(server.bytesOf(photo))) model.fail(6, `the server has other bytes for ${name}`);
      if (photo.isSetBack) model.reached.add("a file that is sent again after a restore");
    } else if (!this.#isLossExcused(photo)) model.fail(1, `${name} was accepted, and never arrived`);
    else if (!photo.wasReportedLost && !batches.some((batch) => batch.mayBeForgotten))
      model.fail(8, `${name} was lost, and its user was not told`);
  }

  #checkArrivals(photo) {
    const isWhole = this.#server.stateOf(photo) === "whole";
    for (const { dropped, arrivals } of this.#server.namingsOf(photo)) {
      if (dropped ? arrivals > 1 : arrivals !== Number(isWhole))
        this.#model.fail(3, `the message about ${photo.name} ran ${arrivals} times`);
    }
  }
}
