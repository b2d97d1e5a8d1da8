import type { Dialect } from "./dialect.ts";

export function schema2({ text }: Dialect): string[] {
  return [
    `alter table books add column cover ${text}`,
    // Each download of a file asks whether it is a cover.
    "create index books_by_cover on books (cover) where cover is not null",
  ];
}
