import { AddPhoto, blobOf, createPhotosApp } from "./photos-app.ts";
import { startRig } from "./rig.ts";

export const CHUNK = 1024;

export async function startPhotosRig({ files, sizes } = {}) {
  const app = createPhotosApp(files);
  const rig = await startRig({ ...app, sizes: { bytesPerChunk: CHUNK, ...sizes } });
  const { database, world } = rig;
  return {
    ...rig,
    backstage: app.backstage,
    storedBytes: () => database.peek("select total(length(bytes)) as sum from bus_file_chunks")[0].sum,
    async restore(backup, { undo = false } = {}) {
      world.host.process.kill();
      await database.restore(backup);
      await world.host.start(async (server) => undo && server.undoHistory());
      await rig.pass(30_000);
      await rig.settle();
    },
  };
}

/** Sends without waiting for the upload. */
export async function addPhoto({ client }, size, ending) {
  const blob = blobOf(size);
  const photo = await client.attach(blob);
  return { blob, photo, ...(await client.send(AddPhoto({ photo, ending }))) };
}

/** Gives a list that gets each request of this route, with the length of its `chunk`. */
export function watchRoute({ network }, route, fault = () => {}) {
  const requests = [];
  network.faultFor = ({ path, body, bytes }) => {
    if (path !== route) return {};
    requests.push({ ...JSON.parse(body), chunk: bytes?.length });
    return fault(requests.at(-1), requests.length) || {};
  };
  return requests;
}

/** Lets the first `bytes` of each file through, and loses the rest. */
export const stallUploads = (device, bytes = 0) =>
  watchRoute(device, "upload", ({ offset }) => offset >= bytes && { lose: "request" });

export const mendNetwork = (device) => watchRoute(device, "none");

export const bytesOn = ({ disk }) =>
  [...disk.records()].reduce((sum, { value }) => sum + (value.bytes?.byteLength ?? 0), 0);

export const statusOf = ({ client }) => client.status.get();
