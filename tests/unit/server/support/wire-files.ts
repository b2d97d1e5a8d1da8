import { createHash, randomBytes, randomUUID } from "node:crypto";
import { fileIdOf } from "../../../../shared/bus/protocol/file-id.ts";
import { decodeFrame, encodeFrame } from "../../../../shared/bus/protocol/frame.ts";

const sha256 = (data) => createHash("sha256").update(data).digest("hex");

/** A file as this client's `attach` would describe it. */
export function attach({ user }, size, type = "image/jpeg") {
  const bytes = randomBytes(size);
  const content = { size, type, hash: sha256(bytes) };
  return { bytes, info: { id: fileIdOf(randomBytes(6).toString("hex"), user, content, sha256), ...content } };
}

export const addPhoto = (info, ending?) => ({
  name: "AddPhoto",
  input: { photo: info.id, ending },
  files: [info],
});

const envelopeOf = ({ id, user }) => ({ nonce: randomUUID(), client: id, user, settled: 0 });

export function upload(client, file, offset, bytes) {
  const body = encodeFrame(JSON.stringify({ ...envelopeOf(client), file, offset }), bytes);
  return client.post("upload", "", { body, headers: { "content-type": "application/octet-stream" } });
}

export const askAbout = (client, questions) => client.post("files", { ...envelopeOf(client), ...questions });

export async function download(client, file, offset = 0, length = 1_000_000) {
  const response = await fetch(`${client.url}/bus/v1/download`, {
    method: "POST",
    headers: { "content-type": "application/json", "x-user": client.user },
    body: JSON.stringify({ ...envelopeOf(client), file, offset, length }),
  });
  const { json, bytes } = decodeFrame(new Uint8Array(await response.arrayBuffer()));
  const { status, headers } = response;
  return { status, headers, state: JSON.parse(json).files?.[0].state, bytes: Buffer.from(bytes) };
}
