import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text as wholeText } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { MARCXML_EXPORT_PATH } from "../../../shared/library/export/exports.ts";
import { exportCsv } from "../../../sync-server/library/export/export-csv.ts";
import { marcRecord } from "../../../sync-server/library/export/marc-record.ts";
import { onEachDatabase } from "../../support/database.ts";
import { need } from "../../support/programs.ts";
import { makeFolder, removeFolder } from "../../support/scratch.ts";
import { ServerProcess } from "../../support/server-process.ts";
import { openNode } from "../library/http-library.ts";
import { emptyLibrary } from "./empty-library.ts";
import { books } from "./files.ts";
import { binary, COLLECTION, titled } from "./marc-files.ts";

const AWKWARD = [
  "It ends.",
  "Smith, John, 1900-",
  "Either / or :",
  '<a href="x">&amp;</a> ]]> </record>',
  "Tab\tand\r\nbreak,  \x1b\x1d\x1f\x85\uffff",
  "&#x0041; 😀 e\u0301",
  "a; ; b;",
  "Ann; Ann",
  "n/a",
];
const TITLES = [
  ...AWKWARD.map((text, at) => ({
    id: `odd-${at}`,
    title: text,
    author: text,
    subjects: [text, "Second"],
    publisher: text,
    shelf: text,
    description: text,
    year: at - 3,
    barcodes: [`00${at}`, `<${at}>&;,`].slice(0, at % 3),
  })),
  { id: "twin-1", title: "Poems", author: "", isbn: "1234567890123", barcodes: ["1E+5", "n/a"] },
  { id: "twin-2", title: "Poems", author: "", isbn: "1234567890123", barcodes: [] },
];

onEachDatabase((fresh) => {
  test("a librarian's MARCXML imports back as the same titles and copies, and adds nothing twice", async () => {
    const library = await openNode(await fresh());
    const [librarian, member] = [await library.demoUser("librarian"), await library.demoUser("member")];
    const commands = TITLES.flatMap(({ barcodes, ...input }) => [
      { name: "AddTitle", input },
      ...barcodes.map((barcode) => ({ name: "AddCopy", input: { bookId: input.id, barcode } })),
    ]);
    expect(await librarian.send(...commands)).toMatchObject({ status: "accepted" });
    const download = (cookie: string) => library.app.request(MARCXML_EXPORT_PATH, { headers: { cookie } });
    expect([(await download("")).status, (await download(member.cookie)).status]).toEqual([401, 403]);
    const file = Buffer.from(await (await download(librarian.cookie)).arrayBuffer());

    const other = await emptyLibrary(await fresh());
    expect(await other.import("catalogue", file)).toMatchObject({
      duplicates: 0,
      rejected: [],
      warnings: [],
    });
    expect(await other.export("catalogue")).toBe(await wholeText(exportCsv(library.db, "catalogue")));
    expect(await other.import("catalogue", file)).toMatchObject({ added: 0, rejected: [], warnings: [] });
  });
});

test("yaz-marcdump reads the export with no complaint, and its binary MARC is the same books", async () => {
  const program = need("YAZ");
  const folder = makeFolder("marcxml");
  onTestFinished(() => removeFolder(folder));
  const xml = COLLECTION.join(
    TITLES.map((title) =>
      marcRecord({ ...title, copies: title.barcodes.map((barcode) => ({ barcode })) }, "2031-03-02"),
    ).join(""),
  );
  writeFileSync(join(folder, "export.xml"), xml);
  const yaz = (format: string) =>
    spawnSync(program, ["-i", "marcxml", "-o", format, join(folder, "export.xml")]);

  const { status, stdout, stderr } = yaz("line");
  expect({ status, stderr: String(stderr) }).toEqual({ status: 0, stderr: "" });
  expect(String(stdout)).not.toMatch(/^\(/m);
  expect(String(stdout)).toMatch(/^008 310302s0001 {4}.{25}$/m);
  expect(String(stdout)).toContain("952    $o Smith, John, 1900- $p 001\n");
  expect(await books(yaz("marc").stdout)).toMatchObject(TITLES);
});

test("a record of ours that another system has held is read as that system's", async () => {
  const record = ["001 emma", "003 Alexandria", "005 20310302120000.0", ...titled("Emma /")];
  expect(await books(binary([record]))).toMatchObject([{ id: undefined, title: "Emma" }]);
});

test("the command line imports MARC, and exports MARCXML to a file whose name ends in .xml", async () => {
  const server = await ServerProcess.create({ demo: false });
  onTestFinished(() => server.close());
  writeFileSync(join(server.folder, "koha.mrc"), binary([[...titled("Emma."), "952    $p 0042"]]));
  expect(await server.json("import", "koha.mrc")).toMatchObject({ rows: 1, added: 1 });
  await server.run("export", "catalogue", "--output", "out.xml");
  expect(await books(readFileSync(join(server.folder, "out.xml")))).toMatchObject([
    { title: "Emma", barcodes: ["0042"] },
  ]);
  expect(await server.run("export", "members", "--format", "marcxml")).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("Export the members as CSV"),
  });
});
