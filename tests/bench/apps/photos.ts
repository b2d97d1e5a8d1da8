import * as v from "valibot";
import { command } from "../../../shared/bus/index.ts";

export const AddPhotos = command("AddPhotos", {
  input: v.object({ photos: v.array(v.string()) }),
  files: ({ photos }) => photos,
});
export const AddCaption = command("AddCaption", { input: v.string() });
