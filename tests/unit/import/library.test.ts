import { existsSync, truncateSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, onTestFinished, test } from "vitest";
import { IMPORT_LIMITS } from "../../../shared/library/import/options.ts";
import { onEachDatabase } from "../../support/database.ts";
import { ServerProcess } from "../../support/server-process.ts";
import { csv, xlsx } from "./files.ts";
import { signIn } from "./visitor.ts";

async function library(options = {}) {
  const server = await ServerProcess.create(options);
  onTestFinished(() => server.close());
  const save = (name: string, content: string | Uint8Array) => {
    writeFileSync(join(server.folder, name), content);
    return name;
  };
  return { server, save };
}

const numbered = (count: number) =>
  Array.from({ length: count }, (_, at) => [`Volume ${at}`, "Zéphyr, Anne"]);

onEachDatabase((fresh) => {
  test("books imported before the first start and while the server runs are found, once each", async () => {
    const { server, save } = await library({ env: (await fresh()).env });
    const rows = [["Title", "Author"], ...numbered(450), ["", "Nobody"], ["VOLUME 3", "Anne Zephyr"]];
    const report = {
      rows: 452,
      added: 451,
      duplicates: 0,
      rejected: [{ line: 452, reason: "The title is empty." }],
      warnings: [],
      merged: [{ line: 453, reason: expect.stringContaining("same book as line 5") }],
    };
    expect(await server.json("import", save("first.csv", csv(rows)), "--dry-run")).toEqual(report);
    expect(await server.json("import", "first.csv")).toEqual(report);

    await server.start();
    const longer = [...rows, ["Sequel", "Anne Zéphyr"]];
    expect(await server.json("import", save("second.xlsx", xlsx([{ rows: longer }])))).toMatchObject({
      added: 1,
      duplicates: 451,
    });
    const member = await signIn(server.url, "member");
    expect(await member.ask("SearchCatalogue", { text: "zephyr" })).toMatchObject({ total: 451 });
  });

  test("exports hold no formula, and the catalogue's imports back unchanged", async () => {
    const { server } = await library({ env: (await fresh()).env });
    const librarian = await signIn((await server.start()).url, "librarian");
    const awkward = [
      "=1+1",
      "'=1+1",
      "+44 Days",
      "-",
      "@home",
      "11/22/63",
      "'Salem's Lot",
      "Total",
      "#N/A",
      'a;=b,  "c"\nd',
    ];
    await librarian.run(
      ...awkward.flatMap((text, at) => [
        {
          name: "AddTitle",
          input: {
            id: `-odd-${at}`,
            title: text,
            author: text,
            subjects: [text, "b\\"],
            shelf: text,
            publisher: text,
            year: at - 5,
          },
        },
        { name: "AddCopy", input: { bookId: `-odd-${at}`, barcode: `00${at}` } },
      ]),
      {
        name: "AddTitle",
        input: { id: "twin-1", title: "Poems", author: "Smith, John", year: 9999, isbn: "1234567890123" },
      },
      {
        name: "AddTitle",
        input: { id: "twin-2", title: "Poems", author: "Smith, John", isbn: "9780141441146" },
      },
      {
        name: "AddTitle",
        input: { id: "twin-3", title: "Poems", author: "Smith, John", isbn: "9780141441146" },
      },
      { name: "EditMember", input: { id: "demo-member", changes: { name: "=HYPERLINK(A1)" } } },
    );

    const files = {};
    for (const kind of ["catalogue", "members", "loans"]) {
      files[kind] = await (await librarian.request(`/api/export/${kind}.csv`)).text();
      expect(
        parse(files[kind])
          .flat()
          .filter((cell) => /^[=+\-@]/.test(cell)),
      ).toEqual([]);
    }
    const named = (kind: string) =>
      parse(files[kind], { columns: true }).filter(({ Card }) => Card === "M001");
    expect(named("members")).toMatchObject([{ Name: "'=HYPERLINK(A1)", Role: "member" }]);
    expect(named("loans").filter(({ Returned }) => Returned === "")).toHaveLength(2);

    const other = await library({ demo: false });
    const report = await other.server.json("import", other.save("catalogue.csv", files.catalogue));
    expect(report).toMatchObject({ duplicates: 0, rejected: [], warnings: [] });
    expect((await other.server.run("export", "catalogue")).stdout).toBe(`\ufeff${files.catalogue}`);
    expect((await librarian.upload(files.catalogue)).at(-1).report).toMatchObject({ added: 0, warnings: [] });
  });
});

test("a fault at the end of a file names its line, and not even a library is created", async () => {
  const { server, save } = await library();
  const file = save("broken.csv", `${csv([["Title", "Author"], ...numbered(450)])}"Kim,Kipling\n`);
  expect(await server.run("import", file, "--json")).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/broken\.csv: Line 452: .*never closed.*\nNothing was imported/),
  });
  truncateSync(join(server.folder, file), 2 ** 32);
  expect((await server.run("import", file)).stderr).toContain("limit of 64 MB");
  expect((await server.run("import", "absent.csv")).stderr).toContain("absent.csv: There is no such file.");
  expect(existsSync(server.dataDir)).toBe(false);
});

test("the command line says how to correct the mapping, and takes the correction", async () => {
  const { server, save } = await library({ demo: false });
  const file = save("bare.csv", "Austen;Emma;A1\nAusten;Emma;A2\n");
  expect((await server.run("import", file)).stderr).toContain("--map title=COLUMN");
  const mapping = ["--map", "title=2", "--map", "author=1", "--map", "barcode=3", "--header-line", "0"];
  expect((await server.run("import", file, ...mapping)).stdout).toContain("2 rows: 2 added, 0 duplicates");
  expect((await server.run("export")).stdout).toContain('Emma,Austen,,,,,,2,"A1; A2"');
});

test("the command line takes members and loans, says how when it is given them as books, and undoes an import", async () => {
  const { server, save } = await library();
  // The import refuses to lend a copy that was checked in today, and on some dates a demo copy was. So add a new one.
  await server.json("import", save("books.csv", "Title,Barcode\nTide Tables,T1"));
  const pupils = save("pupils.csv", "Name,Class,Barcode\nAnn Example,3B,P1");
  expect((await server.run("import", pupils)).stderr).toContain("Import it with --members.");
  expect((await server.run("import", pupils, "--members")).stdout).toContain("alexandria imports undo 2");
  const loans = [save("out.csv", "Copy,Card,Due\nT1,P1,01/02/2999"), "--loans", "--map", "barcode=Copy"];
  expect((await server.run("import", ...loans)).stderr).toContain("--date-order day-first");
  expect(await server.json("import", ...loans, "--date-order", "day-first")).toMatchObject({ added: 1 });
  expect((await server.run("imports", "undo", "3")).stdout).toBe("Removed 1 loan.\n");
  expect(await server.json("imports", "list")).toMatchObject([
    { number: 2, fileName: "pupils.csv" },
    { number: 1, fileName: "books.csv" },
  ]);
});

test("only a librarian imports and exports over HTTP, and a bad request changes nothing", async () => {
  const { server } = await library();
  await server.start();
  const [member, librarian] = [await signIn(server.url, "member"), await signIn(server.url, "librarian")];
  const file = csv([["Title", "Author"], ...numbered(450)]);
  const post = { method: "POST", body: file };
  for (const [path, init] of [
    ["/api/import", post],
    ["/api/imports"],
    [
      "/api/imports/undo",
      { method: "POST", headers: { "content-type": "application/json" }, body: '{"number":1}' },
    ],
    ...["catalogue", "members", "loans"].map((kind) => [`/api/export/${kind}.csv`]),
  ]) {
    expect((await fetch(server.url + path, init)).status).toBe(401);
    expect((await member.request(path, init)).status).toBe(403);
  }
  expect((await librarian.request("/api/import?options=[", post)).status).toBe(400);
  expect((await librarian.upload(`${file}"`)).at(-1)).toMatchObject({
    kind: "refused",
    message: expect.stringContaining("Line 452"),
  });
  expect((await librarian.upload(file, "?dry-run")).at(-1).report.added).toBe(450);

  // Only the headers are sent: the refusal must not wait for the body.
  const headers = { cookie: librarian.cookie, "content-length": IMPORT_LIMITS.fileBytes + 1 };
  const oversized = request(`${server.url}/api/import`, { method: "POST", headers });
  const refusal = await new Promise((resolve) =>
    oversized.on("response", resolve).on("error", resolve).flushHeaders(),
  );
  oversized.destroy();
  expect(refusal).toMatchObject({ statusCode: 413 });

  const updates = await librarian.upload(file);
  expect(updates.filter(({ kind }) => kind === "progress").map(({ done }) => done)).toEqual([200, 400, 450]);
  expect(updates.at(-1).report).toMatchObject({ added: 450, duplicates: 0 });
});
