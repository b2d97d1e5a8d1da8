import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { createElement } from "react";
import { createRoot } from "react-dom/client";
import { createClient } from "../../../web/bus/client/index.ts";
import { BusProvider, useFile } from "../../../web/bus/react/index.ts";
import * as messages from "./messages.ts";

navigator.serviceWorker?.register("/worker.js");
const client = createClient({ messages });
const notes = client.query(messages.MyNotes());
notes.subscribe(() => {});
const shown = new Set<string>();

function FileLink({ id }: { id: string }) {
  const { url, status } = useFile(id);
  return createElement("a", { id, href: url }, status);
}

/** Puts a file on screen, as a link whose text is its status. */
function show(id: string) {
  const root = createRoot(document.body.appendChild(document.createElement("p")));
  root.render(createElement(BusProvider, { client }, createElement(FileLink, { id })));
}

/** Plain HTTP has no `crypto.subtle`. */
async function hashOf(blob: Blob) {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  return bytesToHex(
    crypto.subtle ? new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)) : sha256(bytes),
  );
}

/** Random bytes, which no browser can compress. */
function noise(size: number) {
  const bytes = new Uint8Array(size);
  for (let start = 0; start < size; start += 65_536)
    crypto.getRandomValues(bytes.subarray(start, start + 65_536));
  return new Blob([bytes], { type: "image/jpeg" });
}

async function addFile(blob: Blob) {
  const id = await client.attach(blob);
  await client.send(messages.AddPhoto(id));
  return { id, hash: await hashOf(blob) };
}

/** What the screen has of a file. The first call puts it there. */
async function viewFile(id: string) {
  if (!shown.has(id)) show(id);
  shown.add(id);
  const link = document.getElementById(id) as HTMLAnchorElement | null;
  const { status, blob } = client.file(id).get();
  return { status, url: link?.href, hash: blob && (await hashOf(blob)) };
}

Object.assign(window, {
  client,
  messages,
  addFile,
  viewFile,
  addPhoto: (size: number) => addFile(noise(size)),
  add: (text: string) => client.send(messages.AddNote({ text })),
  view: () => ({ ...client.status.get(), notes: notes.get().data, fresh: !notes.get().refreshing }),
});
