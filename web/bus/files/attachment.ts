// A blob on its way from the app into the store. Both passes over it hold one chunk at a time.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { fileIdOf, SALT_LENGTH } from "../../../shared/bus/protocol/file-id.ts";
import type { FileInfo } from "../../../shared/bus/protocol/files.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import { type Random, randomId } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import { dropUnsentFile, writeUnsentFile } from "../storage/files.ts";
import type { StoredChunk } from "../storage/format.ts";
import { chunksTable, fileKey } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { Update, Updater } from "../storage/updates.ts";
import { safeType } from "./safe-type.ts";

export interface Attachment {
  info: FileInfo;
  user: string;
  /** With a type that is safe to show. */
  blob: Blob;
  /** The blob reads from a file of the user's, which may be deleted once it has been sent. */
  isOnDisk: boolean;
}

function readSlice(blob: Blob, offset: number, { bytesPerChunk }: Sizes): Promise<ArrayBuffer> {
  return blob.slice(offset, offset + bytesPerChunk).arrayBuffer();
}

/** The browser's own SHA-256 takes a file only whole, and plain HTTP does not have it. */
export async function describeBlob(
  blob: Blob,
  user: string,
  random: Random,
  sizes: Sizes,
): Promise<Attachment> {
  const { size } = blob;
  const digest = sha256.create();
  for (let offset = 0; offset < size; offset += sizes.bytesPerChunk)
    digest.update(new Uint8Array(await readSlice(blob, offset, sizes)));
  const content = { size, type: blob.type.slice(0, LIMITS.nameLength), hash: bytesToHex(digest.digest()) };
  const salt = randomId(random, 2).slice(0, SALT_LENGTH);
  const id = fileIdOf(salt, user, content, (text) => bytesToHex(sha256(utf8ToBytes(text))));
  return {
    info: { id, ...content },
    user,
    blob: blob.slice(0, size, safeType(content.type)),
    isOnDisk: blob instanceof File,
  };
}

/** Stops short where the user has changed, or the file's record has. The handover of its batch then says so. */
async function appendChunk(
  { writer, state: { account } }: Update,
  { info, user }: Attachment,
  chunk: StoredChunk,
  now: number,
): Promise<"more to store" | "stop"> {
  if (account?.user !== user) return "stop";
  const place = { client: account.client, id: info.id };
  const file = (await writer.get("file unsent", fileKey(place))) ?? {
    ...info,
    ...place,
    stored: 0,
    batches: [],
    storedAt: now,
  };
  if (file.stored !== chunk.offset) return "stop";
  if (chunk.offset === 0) {
    writer.remove("file cached", info.id);
    writer.trim(chunksTable(place));
  }
  const stored = chunk.offset + chunk.bytes.byteLength;
  writer.put(chunksTable(place), stored, chunk);
  writeUnsentFile(writer, { ...file, stored });
  return stored < info.size ? "more to store" : "stop";
}

/**
 * Stores the bytes ahead of the batch that names them. Until that is stored too they count for nothing, and the
 * engine drops them if it never is. A full store gives up only cache that is not on screen for them.
 */
export async function storeAttachment(
  update: Updater,
  attachment: Attachment,
  sizes: Sizes,
  now: number,
): Promise<void> {
  for (let offset = 0; ; offset += sizes.bytesPerChunk) {
    const chunk = { offset, bytes: await readSlice(attachment.blob, offset, sizes) };
    const next = await update({ priority: "expendable", durable: true }, (storing) =>
      appendChunk(storing, attachment, chunk, now),
    );
    if (next === "stop") return;
  }
}

/** Removes what a failed send has stored of these files. */
export function unstoreAttachments(store: Store, ids: string[]): Promise<void> {
  return store.write(async (writer) => {
    for (const file of await writer.range("file unsent"))
      if (file.batches.length === 0 && ids.includes(file.id)) dropUnsentFile(writer, file);
  });
}
