// An app whose commands return results, build on one another and carry photos. Like the ledger, it appends each
// command's token to a table. Each run of its consumer returns a number that no other run does.
import * as v from "valibot";
import { command, deferred, Rejection } from "../../../shared/bus/index.ts";
import { defineHandlers } from "../../../sync-server/bus/index.ts";
import { CONSUMER_BUG, runSql } from "../model/ledger-table.ts";

/** What each of these small photos counts against a quota. */
export const QUOTA_PER_PHOTO = 1000;
export const MISSING_AFTER_MS = 20_000;
const QUOTAS_IN_PHOTOS = [2, 4, 1000, 1000];

const Texts = v.array(v.string());
const entry = {
  input: v.object({
    token: v.string(),
    ending: v.picklist(["accept", "reject", "throw"]),
    needs: Texts,
    photos: Texts,
    drops: Texts,
  }),
  creates: ({ token }) => [token],
  needs: ({ needs }) => needs,
  files: ({ photos }) => photos,
};

export const Post = command("Post", { ...entry, result: v.object({ token: v.string(), run: v.number() }) });
/** The same, with no result. */
export const Remark = command("Remark", entry);
const PhotoArrived = deferred("PhotoArrived", { input: v.object({ run: v.number(), photo: v.string() }) });

async function migrate(db) {
  await runSql(db, "create table ledger (token text, owner text, run integer)");
  // A row for each time that a command named a photo.
  await runSql(
    db,
    "create table photos (id text, owner text, run integer, dropped integer, arrivals integer)",
  );
  await runSql(db, "create table bars (reader text, owner text)");
}

async function mayRead(db, reader, id) {
  const barred = "select owner from bars where reader = ?";
  const rows = await runSql(db, `select 1 from photos where id = ? and owner not in (${barred})`, id, reader);
  return rows.length > 0;
}

/** Takes away a reader's right to one owner's photos, or gives it back. */
export async function setBar({ db, accessChanged }, { reader, owner, isBarred }) {
  await runSql(db, "delete from bars where reader = ? and owner = ?", reader, owner);
  if (isBarred) await runSql(db, "insert into bars values (?, ?)", reader, owner);
  accessChanged(reader);
}

/** The handlers note in `backstage` what they saw, whether or not their work commits. */
export function createAlbumApp(backstage, { pick }) {
  const { consume, consumeDeferred } = defineHandlers();
  Object.assign(backstage, {
    quotaInPhotos: pick(QUOTAS_IN_PHOTOS),
    runs: 0,
    /** Each run that found one of its needs missing, as `{ batchId, need }`. */
    unmetNeeds: [],
    /** The photos whose `PhotoArrived` ran before their bytes were there. */
    earlyArrivals: [],
    /** Each `${reader} ${photo}` that `mayRead` has allowed. */
    allowed: new Set(),
    /** By user, the most photos that they have had at once. */
    mostPhotos: new Map(),
  });

  async function addPhoto(photo, run, { db, user, defer }) {
    await runSql(db, "insert into photos values (?, ?, ?, 0, 0)", photo, user.id, run);
    defer(PhotoArrived({ run, photo }), { file: photo });
    const own = await runSql(db, "select distinct id from photos where owner = ? and not dropped", user.id);
    backstage.mostPhotos.set(user.id, Math.max(own.length, backstage.mostPhotos.get(user.id) ?? 0));
  }

  // It fails last, so that all that it did has to be undone.
  async function addEntry({ token, ending, needs, photos, drops }, context) {
    const { db, user, batchId } = context;
    const run = ++backstage.runs;
    backstage.attempted.add(token);
    for (const need of needs) {
      const found = await runSql(db, "select 1 from ledger where token = ?", need);
      if (!found.length) backstage.unmetNeeds.push({ batchId, need });
    }
    await runSql(db, "insert into ledger values (?, ?, ?)", token, user.id, run);
    for (const photo of photos) await addPhoto(photo, run, context);
    for (const photo of drops) {
      await runSql(db, "update photos set dropped = 1 where id = ?", photo);
      context.dropFile(photo);
    }
    if (ending === "reject") throw new Rejection("No.");
    if (ending === "throw" && backstage.consumerIsBroken) throw new Error(CONSUMER_BUG);
    return { token, run };
  }

  async function noteArrival({ run, photo }, { db }) {
    const counting = "update photos set arrivals = arrivals + 1 where id = ? and run = ? returning dropped";
    const [{ dropped }] = await runSql(db, counting, photo, run);
    const whole = await runSql(db, "select 1 from bus_files where id = ? and state = 'whole'", photo);
    if (!dropped && !whole.length) backstage.earlyArrivals.push(photo);
  }

  return {
    messages: [Post, Remark, PhotoArrived],
    authorize: () => true,
    settings: { tries: 2, checkIntervalMs: 20_000 },
    files: {
      quotaBytes: backstage.quotaInPhotos * QUOTA_PER_PHOTO,
      missingAfterMs: MISSING_AFTER_MS,
      async mayRead({ id: reader }, photo, { db }) {
        const isAllowed = await mayRead(db, reader, photo);
        if (isAllowed) backstage.allowed.add(`${reader} ${photo}`);
        return isAllowed;
      },
    },
    migrate,
    handlers: [
      consume(Post, addEntry),
      consume(Remark, addEntry),
      consumeDeferred(PhotoArrived, noteArrival),
    ],
  };
}
