import { readLedger } from "../model/ledger-table.ts";
import { ModelScenario } from "../model/model-scenario.ts";
import { AlbumBatch } from "./album-batch.ts";
import { MISSING_AFTER_MS } from "./app.ts";
import { Attempts } from "./attempts.ts";
import { FileChecks } from "./file-checks.ts";
import { FollowerChecks } from "./follower-checks.ts";
import { drawBytes, Photo } from "./photo.ts";
import { checkResults } from "./result-checks.ts";
import { Screen } from "./screen.ts";
import { ServerView } from "./server-view.ts";
import { checkStore, hasAbandonedFile } from "./store-checks.ts";

/** A file on screen is asked about at least once a minute. */
const SCREENS_CATCH_UP_MS = 65_000 + MISSING_AFTER_MS;
/** Longer than the app's `checkIntervalMs`. */
const SERVER_CHECK_MS = 30_000;
/** Longer than a device keeps the bytes of a send that never ended. */
const ABANDONED_AFTER_MS = 2 * 3_600_000;
/** Long enough for a device to give up on a request about files, and ask again. */
const HUNG_REQUEST_MS = 35_000;
const ignore = () => {};

/** What the album's users do. It has each check made at its time. */
export class AlbumScenario extends ModelScenario {
  /** By id, those that a batch has named. */
  photos = new Map();
  /** By `${reader} ${owner}`, the tick at which that right was first to be taken away. */
  barredAt = new Map();
  /** By each change that a tab listed as accepted, `{ batch, results }`. */
  listedResults = new Map();
  #screens = new Map();

  constructor(run, model) {
    super(run, model);
    this.server = new ServerView(run.database);
    this.attempts = new Attempts(model);
    this.followers = new FollowerChecks(model, this.attempts);
    this.files = new FileChecks(this);
    run.world.host.onExchange = (exchange) => this.#noticeExchange(exchange);
  }

  open(tab) {
    this.#screens.set(tab, new Screen(this, tab));
    super.open(tab);
    if (this.run.dice.chance(0.5)) this.lookAtPhoto(tab);
  }

  /** Any user may try any photo. */
  lookAtPhoto(tab) {
    const photo = this.run.dice.pick([...this.photos.values()].slice(-4));
    if (photo) this.#screens.get(tab).show(photo);
    return photo;
  }

  act(tab) {
    const { dice } = this.run;
    if (dice.chance(0.15)) this.breakOrMendConsumer();
    const owner = this.senderOn(tab);
    if (!owner) return;
    const attach = async () => {
      const bytes = drawBytes(dice);
      return new Photo(await tab.client.attach(new Blob([bytes], { type: "image/png" })), bytes, owner, tab);
    };
    Promise.all(Array.from({ length: dice.pick([0, 0, 0, 1, 1, 2]) }, attach)).then((attached) => {
      if (!tab.process.alive || this.senderOn(tab) !== owner) return;
      this.sendBatches(tab, (name) => this.#drawBatch(name, tab, owner, attached.splice(0)));
    }, ignore);
  }

  #drawBatch(name, tab, user, attached) {
    const { dice } = this.run;
    const { batches } = this.model;
    const pickSome = (probability, items) =>
      items.length && dice.chance(probability) ? [dice.pick(items)] : [];
    const known = [...this.photos.values()];
    const recent = batches.filter(({ device }) => device === tab.device).slice(-3);
    const dismissed = batches.filter((one) => one.dismissed && one.device === tab.device);
    const own = known.filter((photo) => photo.owner === user && photo.tab.device === tab.device);
    const batch = new AlbumBatch(name, tab, user, dice, {
      creators: [
        ...new Set([...pickSome(0.5, recent), ...pickSome(0.4, dismissed), ...pickSome(0.1, batches)]),
      ],
      photos: [...attached, ...pickSome(0.06, own)],
      drops: pickSome(0.08, known),
    });
    for (const photo of attached) {
      this.photos.set(photo.id, photo);
      if (dice.chance(0.3)) this.#screens.get(tab).show(photo);
    }
    return batch;
  }

  notice(incident) {
    super.notice(incident);
    this.attempts.notice(incident);
    // The album has no event to end a poll that was held before the batch failed.
    if (incident.kind === "operator") this.run.needsNextPoll = true;
    if (incident.change) this.followers.noticeChoice(incident);
    if (incident.request?.path === "upload") this.files.checkUpload(incident.device, incident.request);
  }

  #noticeExchange(exchange) {
    this.files.checkExchange(exchange);
    for (const { id, outcome } of exchange.reply?.outcomes ?? []) {
      const attempt = this.attempts.get(id);
      const { batch, outcomes } = attempt;
      const { code = "" } = outcome;
      attempt.wasReplaced ||= code === "bus/replaced";
      if (!exchange.request.batches) continue;
      outcomes.push(outcome);
      if (code.startsWith("bus/file-")) this.files.checkRefusal(batch, code);
      if (!code.startsWith("bus/file-") && code !== "bus/dependency") continue;
      batch.refusals.add(code);
      // It has a receipt for a restore to take, though its consumer never ran.
      this.model.backstage.attempted.add(batch.tokens[0]);
    }
  }

  async beforeRestore(undo) {
    await super.beforeRestore(undo);
    this.files.beforeRestore();
  }

  async afterRestore() {
    await super.afterRestore();
    this.files.afterRestore();
  }

  async check() {
    const { tabs, world } = this.run;
    const differences = () => [...tabs].flatMap((tab) => this.#screens.get(tab).differences());
    await world.scheduler.run(SCREENS_CATCH_UP_MS, () => differences().length === 0);
    for (const text of differences()) this.model.fail(6, text);
    await super.check();
  }

  async finish() {
    const { world, database } = this.run;
    // A deferred message that met a database error waits for the server's next check.
    if (database.peek("select 1 from bus_deferred where file is null").length)
      await world.scheduler.run(SERVER_CHECK_MS);
    await super.finish();
    checkResults(this.model, await readLedger(world.db), this.attempts, this.listedResults.values());
    this.followers.finish(await this.run.complete(world.host.server.errors.list()));
    this.files.finish();
    if (world.devices.some(hasAbandonedFile)) {
      this.model.reached.add("bytes that a closed tab left behind");
      await world.advance(ABANDONED_AFTER_MS);
    }
    if (world.devices.some(({ network }) => network.awaitsAnswerFrom("files")))
      await world.scheduler.run(HUNG_REQUEST_MS);
    for (const device of world.devices) checkStore(this, device);
  }
}
