import * as v from "valibot";
import { command, predictRow } from "../bus/index.ts";
import { Catalogue, type Title } from "./catalogue.ts";
import { Id } from "./fields.ts";
import { titleKey } from "./keys.ts";

/** A device converts every picture to this, and the server takes no other type. */
export const COVER_TYPE = "image/jpeg";

function withCover({ cover: _replaced, ...title }: Title, cover: string | null): Title {
  return cover === null ? title : { ...title, cover };
}

/** `cover` is an id from `client.attach`. With `null`, the title goes back to its generated cover. */
export const SetCover = command("SetCover", {
  input: v.object({ bookId: Id, cover: v.nullable(Id) }),
  files: ({ cover }) => [cover],
  needs: ({ bookId }) => [titleKey(bookId)],
  affects: ({ bookId, cover }) => [
    predictRow(Catalogue, bookId, (title) => title && withCover(title, cover)),
  ],
});
