import { createHash } from "node:crypto";
import * as v from "valibot";
import { command, deferred, Rejection } from "../../../shared/bus/index.ts";
import { defineHandlers } from "../../../sync-server/bus/index.ts";

const Ending = v.optional(v.picklist(["reject", "throw"]));

export const AddPhoto = command("AddPhoto", {
  input: v.object({ photo: v.optional(v.string()), ending: Ending }),
  files: ({ photo }) => [photo],
});
export const RemovePhoto = command("RemovePhoto", { input: v.string() });
export const Edit = command("Edit");
const PhotoArrived = deferred("PhotoArrived", { input: v.string() });

/** `backstage` decides who may read and whether an ending is obeyed, and notes what the handlers saw. */
export function createPhotosApp(files = {}) {
  const backstage = { barred: new Set(), isStrict: true, described: [], arrived: [], errors: [] };
  const { consume, consumeDeferred } = defineHandlers();
  return {
    backstage,
    messages: [AddPhoto, RemovePhoto, Edit, PhotoArrived],
    migrate() {},
    hooks: { onError: (error) => backstage.errors.push(error) },
    files: { mayRead: (user) => !backstage.barred.has(user.id), ...files },
    handlers: [
      consume(AddPhoto, ({ photo, ending }, context) => {
        backstage.described.push(context.files.get(photo));
        if (photo) context.defer(PhotoArrived(photo), { file: photo });
        if (ending === "reject" && backstage.isStrict) throw new Rejection("No photos today.");
        if (ending === "throw" && backstage.isStrict) throw new Error("A bug.");
      }),
      consume(RemovePhoto, (photo, { dropFile }) => dropFile(photo)),
      consume(Edit, () => {}),
      consumeDeferred(PhotoArrived, (photo) => backstage.arrived.push(photo)),
    ],
  };
}

/** Bytes with no pattern, so that a chunk in the wrong place shows. */
export function blobOf(size, type = "image/jpeg") {
  return new Blob([createHash("shake256", { outputLength: size }).update(String(size)).digest()], { type });
}

export async function hashOf(blob) {
  return (
    blob &&
    createHash("sha256")
      .update(new Uint8Array(await blob.arrayBuffer()))
      .digest("hex")
  );
}
