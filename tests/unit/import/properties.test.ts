import fc from "fast-check";
import * as v from "valibot";
import { expect, test } from "vitest";
import { TitleChanges } from "../../../shared/library/catalogue.ts";
import {
  guardText,
  joinList,
  splitList,
  unguardText,
} from "../../../sync-server/library/export/cell-text.ts";
import { FileProblem } from "../../../sync-server/library/import/file-problem.ts";
import { csv, read, xlsx } from "./files.ts";

const HEADER = ["Title", "Author", "Year", "ISBN", "Subjects", "Shelf", "Copies", "Barcode"];
const awkward = fc.string({ unit: fc.constantFrom(..."'=+-@\\;,.\"\n\t\0 019e/aÉ&📖") });
const cell = fc.oneof(awkward, fc.string({ unit: "binary" }));

test("whatever its cells hold, each row is rejected or is a title that the catalogue takes", async () => {
  const rows = fc.array(fc.array(cell, { minLength: HEADER.length, maxLength: HEADER.length }));
  await fc.assert(
    fc.asyncProperty(rows, async (cells) => {
      // The last column keeps a row from being empty.
      const { entries, rejected } = await read(
        csv([[...HEADER, "Notes"], ...cells.map((row) => [...row, "x"])]),
      );
      expect(entries.length + rejected.length).toBe(cells.length);
      for (const entry of entries) expect(v.safeParse(TitleChanges, entry).issues).toBeUndefined();
    }),
  );
});

test.each([
  [
    "CSV file",
    Buffer.from(csv([HEADER, ["Émile", "Rousseau, Jean-Jacques", 1762], ["Kim", "Kipling", 1901]])),
  ],
  ["workbook", xlsx([{ rows: [HEADER, ["Kim", "Kipling", 1901]] }])],
])("a damaged %s is read or refused, and never crashes the reader", async (_, file) => {
  const damage = fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(damage, async (changes) => {
      const damaged = Buffer.from(file);
      for (const [at, byte] of changes) damaged[at] = byte;
      await read(damaged).catch((error) => expect(error).toBeInstanceOf(FileProblem));
    }),
    { numRuns: 200 },
  );
});

test("exported text never starts a formula, and comes back as it was", () => {
  const items = fc.array(awkward.map((text) => text.trim()).filter(Boolean));
  fc.assert(
    fc.property(items, (list) => {
      const exported = guardText(joinList(list));
      expect(exported).not.toMatch(/^[=+\-@\t\r]/);
      expect(splitList(unguardText(exported))).toEqual(list);
    }),
    { numRuns: 1000 },
  );
});
