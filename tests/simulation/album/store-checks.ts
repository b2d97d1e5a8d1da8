// What a device may still hold of files, once all is delivered.
import { chunksTable } from "../../../web/bus/storage/keys.ts";

const recordsOf = (device, table) =>
  [...device.profile.disk.records()].filter((record) => record.table === table).map(({ value }) => value);

function chunksOn(device) {
  return [...device.profile.disk.records()].filter(({ value }) => value.bytes);
}

export function storedBytesOf(device, { id }) {
  const chunks = chunksOn(device).filter(({ table }) => table.endsWith(id));
  return chunks.reduce((sum, { value }) => sum + value.bytes.byteLength, 0);
}

/** Whether a tab began to store a file, and no batch has come to name it. */
export function hasAbandonedFile(device) {
  return recordsOf(device, "file unsent").some(({ batches }) => batches.length === 0);
}

/** A user's own photo that came after they lost the right to it is theirs to keep for a while. */
function mustHaveLeft({ server, barredAt }, user, photo) {
  if (!server.isBarred(user, photo) || server.stateOf(photo) !== "whole") return false;
  if (user !== photo.owner) return true;
  const since = barredAt.get(`${user} ${user}`);
  return !photo.isSetBack && photo.batches.every(({ storedAt, retried }) => storedAt < since && !retried);
}

export function checkStore(scenario, device) {
  const { model, run, photos } = scenario;
  const fail = (guarantee, text) => model.fail(guarantee, `${run.nameOf(device)} ${text}`);
  const { client, user } = device.state?.account ?? {};
  const [unsent, cached] = [recordsOf(device, "file unsent"), recordsOf(device, "file cached")];

  const tables = new Set([...unsent, ...cached].map(chunksTable));
  for (const { table } of chunksOn(device)) if (!tables.has(table)) fail(10, `keeps ${table} for nothing`);

  const problems = [
    ...recordsOf(device, "problem"),
    ...recordsOf(device, "parked").flatMap((work) => work.problems),
  ];
  const listed = problems.flatMap(({ commands }) => model.batchOfCommands(commands)?.photos ?? []);
  for (const { id } of unsent) {
    const photo = photos.get(id);
    // After a restore, a batch that the server no longer knows may yet run again.
    if (listed.includes(photo) || photo.batches.some((batch) => batch.isSetBack)) continue;
    fail(10, `keeps ${photo.name} for no batch or problem`);
  }

  for (const file of cached) {
    const photo = photos.get(file.id);
    if (file.client !== client) fail(7, `keeps ${photo.name} for a user who has signed out`);
    if (file.stored && mustHaveLeft(scenario, user, photo))
      fail(10, `keeps ${photo.name}, which ${user} may no longer read`);
  }
}
