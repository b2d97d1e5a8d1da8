import { sql } from "kysely";
import { expect, test } from "vitest";
import { BookDetails, Catalogue } from "../../../shared/library/catalogue.ts";
import { Conflicts } from "../../../shared/library/conflicts.ts";
import { Copies } from "../../../shared/library/copies.ts";
import { Holds } from "../../../shared/library/holds.ts";
import { Loans } from "../../../shared/library/loans.ts";
import { Members } from "../../../shared/library/members.ts";
import { onEachDatabase } from "../../support/database.ts";
import { queue, startLibrary } from "./test-library.ts";

onEachDatabase((fresh) => {
  test("rows that are edited by hand reach the desk, and the answers that its members share", async () => {
    const database = await fresh();
    const { bus, deviceOf, lend } = await startLibrary(database);
    const [desk, ann] = [await deviceOf("lib"), await deviceOf("ann")];
    await desk.run(lend("EMMA", "ben"), lend("UNKNOWN", "ben"));
    await ann.run(...queue("dracula"));
    await bus.settle();
    for (const collection of [Catalogue, Copies, Loans, Holds, Conflicts, Members]) {
      expect(await desk.rows(collection)).not.toEqual([]);
    }
    expect(await ann.read(BookDetails({ bookId: "walden" }))).toMatchObject({ copies: 1 });

    const byHand = await database.open();
    for (const statement of [
      "update books set shelf = 'Attic' where id = 'walden'",
      "insert into copies (barcode, book_id) values ('WALDEN-2', 'walden')",
      "update loans set due_on = '2040-01-01'",
      "delete from holds",
      "update members set name = 'Benjamin' where id = 'ben'",
      "update conflicts set resolved = 1",
    ]) {
      await sql.raw(statement).execute(byHand);
    }
    await bus.advance(2000);

    expect((await desk.read(Catalogue)).get("walden")).toMatchObject({ shelf: "Attic" });
    expect(await desk.rows(Copies)).toContainEqual({ barcode: "WALDEN-2", bookId: "walden" });
    expect(await desk.rows(Loans)).toMatchObject([{ dueOn: "2040-01-01" }, { dueOn: "2040-01-01" }]);
    expect((await desk.read(Members)).get("ben")).toMatchObject({ name: "Benjamin" });
    expect([await desk.rows(Holds), await desk.rows(Conflicts)]).toEqual([[], []]);
    expect(await ann.read(BookDetails({ bookId: "walden" }))).toMatchObject({ copies: 2 });
  });
});
