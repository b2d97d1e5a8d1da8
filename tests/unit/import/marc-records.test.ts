import { expect, test } from "vitest";
import { books, read } from "./files.ts";
import { binary, marcXml, titled } from "./marc-files.ts";

/** Both forms must give the same. */
async function readBoth(...records: string[][]) {
  const { entries, rejected, warnings } = await read(binary(records));
  expect(await read(marcXml(records))).toMatchObject({ entries, rejected, warnings });
  return { entries, rejected, warnings };
}
const bookOf = async (...fields: string[]) => (await readBoth([...titled("Emma"), ...fields])).entries[0];
const saying = (line: number, text: string) => ({ line, reason: expect.stringContaining(text) });

test("a Koha record becomes a book with its copies", async () => {
  expect(
    await readBoth([
      "020    $z 9780141439518",
      "020    $a 0141441143 (pbk. : alk. paper) : $c £5.99",
      "100 1  $a Brontë, Charlotte, $d 1816-1855, $e author.",
      "245 10 $a Jane Eyre : $b an autobiography / $c Charlotte Brontë.",
      "264  4 $c ©2003",
      "264  1 $a London : $b Penguin Books, $c [2006]",
      "600 10 $a Brontë, Anne, $d 1820-1849.",
      "650  0 $a Governesses $z England $v Fiction.",
      "651  0 $a England $v Fiction.",
      "952    $0 0 $1 0 $a MAIN $o 823.8 BRO $p 000451 $y BK",
      "952    $a MAIN $o 823.8 BRO $y BK",
      "999    $c 1234567 $d 1234567",
    ]),
  ).toMatchObject({
    entries: [
      {
        line: 1,
        id: undefined,
        title: "Jane Eyre: an autobiography",
        author: "Charlotte Brontë",
        year: 2006,
        isbn: "9780141441146",
        publisher: "Penguin Books",
        subjects: ["Anne Brontë", "Governesses", "England", "Fiction"],
        shelf: "823.8 BRO",
        barcodes: ["000451", null],
      },
    ],
    warnings: [],
  });
});

test.each([
  ["$a Works. $n Volume 2, $p Poems / $c Anon.", "Works. Volume 2, Poems"],
  ["$a Who? $n 3.", "Who? 3"],
  ["$a Kim $h [sound recording] : $b a novel.", "Kim: a novel"],
  ["$a Der Wald = $b The forest.", "Der Wald = The forest"],
  ["$a Emma ; $b Persuasion /", "Emma; Persuasion"],
  ["$a Henry V.", "Henry V"],
  ["$a Made in the U.S.A.", "Made in the U.S.A."],
  ["$a Monsters, Inc. /", "Monsters, Inc."],
  ["$a And then...", "And then..."],
  ["$a C++ /", "C++"],
  ["$a <<Die>> Räuber", "Die Räuber"],
  ["$a [Map of the harbour].", "Map of the harbour"],
  ["$k Letters, $f 1850-1860.", "Letters. 1850-1860"],
])("the title %s is %s", async (field, title) => {
  expect((await readBoth([`245 00 ${field}`])).entries).toMatchObject([{ title }]);
});

test.each([
  [["100 1  $a Tolkien, J. R. R. $q (John Ronald Reuel), $d 1892-1973."], "J. R. R. Tolkien"],
  [["100 1  $a García Márquez, Gabriel, 1927-2014."], "Gabriel García Márquez"],
  [["100 1  $a King, Martin Luther, $c Jr., $d 1929-1968."], "Martin Luther King Jr."],
  [["100 1  $a Aubigné, Agrippa d', $d 1552-1630."], "Agrippa d'Aubigné"],
  [["100 1  $a Seuss, $c Dr."], "Dr. Seuss"],
  [["100 0  $a Augustine, $c of Hippo, Saint."], "Augustine of Hippo"],
  [["100 0  $a Elizabeth $b I, $c Queen of England."], "Elizabeth I"],
  [["100 1  $a 夏目, 漱石"], "夏目 漱石"],
  [
    ["110 1  $a Canada. $b Department of Energy, Mines and Resources."],
    "Canada. Department of Energy, Mines and Resources",
  ],
  [["111 2  $a Congress on Tides $n (3rd : $d 1990 : $c Bergen)"], "Congress on Tides"],
  [
    ["100 1  $a Marx, Karl.", "700 1  $a Engels, Friedrich, $e Verfasser", "700 1  $a Moore, Samuel, $4 trl"],
    "Karl Marx; Friedrich Engels",
  ],
  [["700 1  $a Lang, Andrew, $e editor.", "700 1  $a Ford, H. J., $e illustrator."], "Andrew Lang"],
  [["100 0  $a Homer.", "700 1  $a Pope, Alexander, $e ed.", "700 1  $a Joyce, James. $t Ulysses."], "Homer"],
  [["700 1  $a Bodley, Thomas, $e former owner.", "710 2  $a Rare Books Room. $5 DLC"], ""],
])("the names %j are %s", async (fields, author) => {
  expect(await bookOf(...fields)).toMatchObject({ author });
});

test("a translator with no role is known by the statement of responsibility", async () => {
  const record = [
    "100 1  $a Grimm, Jacob.",
    "245 10 $a Tales / $c Jacob and Wilhelm Grimm ; translated by Edgar Taylor.",
    "700 1  $a Taylor, Edgar.",
    "700 1  $a Grimm, Wilhelm.",
  ];
  expect(await books(binary([record]))).toMatchObject([{ author: "Jacob Grimm; Wilhelm Grimm" }]);
});

test.each([
  [["260    $a [S.l. : $b s.n.], $c c1966."], { year: 1966, publisher: "" }],
  [["260    $b Dent & Co., $c 1971 [i.e. 1972]"], { year: 1972, publisher: "Dent & Co." }],
  [["008 810101s1981    ua", "260    $c 1401 [1981]"], { year: 1981 }],
  [["008 810101s1899    xx", "260    $c MDCCCXCIX"], { year: 1899 }],
  [["008 810101n9999    xx", "264  3 $b The printer"], { year: undefined, publisher: "" }],
  [["020    $a 9780141439518 $q (set)", "020    $a 978-0-14-144114-6 $q v. 1"], { isbn: "9780141441146" }],
  [["260    $c ١٩٨١"], { year: 1981 }],
  [
    ["250    $a 2nd ed.", "490 0  $a Tales ; $v v. 3"],
    { distinctions: { "their edition (250)": "2nd ed", "their number in a series (490)": "v 3" } },
  ],
  [["082 04 $a 823.7", "092    $a 823 $b AUS"], { shelf: "823 AUS", barcodes: [null] }],
  [
    ["852    $h F $i AUS $p T 1001", "852    $h F $i AUS $p T 1002"],
    { shelf: "F AUS", barcodes: ["T 1001", "T 1002"] },
  ],
  [
    ["852    $h F AUS", "876    $p 31", "876    $p 32 $j Lost"],
    { shelf: "F AUS", barcodes: ["31", "32"], absences: [undefined, { state: "lost" }] },
  ],
  [["952    $a A cataloguer's note", "952    $a Another"], { barcodes: [null] }],
])("%j gives %j", async (fields, expected) => {
  expect(await bookOf(...fields)).toMatchObject(expected);
});

test("what a record has and the library cannot keep is said", async () => {
  const { entries, warnings } = await readBoth(
    [...titled("A"), "952    $p 1 $o F AUS", "952    $p 2 $o Store", "952    $p 2"],
    [...titled("B"), "952    $p 3 $0 1", "952    $p 4 $1 1", "952    $p 5 $1 2 $q 2031-01-05"],
    [...titled("C"), "952    $p 6 $h v. 1", "952    $p 7 $h v. 2"],
    [...titled("D"), "020    $a 0141441144", "260    $c [19--]"],
    [...titled("E"), "949    $i 31234000123456", "880 00 $6 245-01 $a Е"],
    [...titled("F"), "949    $i 31234000123457", "880 00 $6 245-01 $a Ф"],
  );
  expect(entries.map(({ barcodes }) => barcodes)).toEqual([
    ["1", "2", null],
    ["3", "4", "5"],
    ["6", "7"],
    [null],
    [null],
    [null],
  ]);
  expect(warnings).toEqual([
    saying(1, '"F AUS" was kept, and "Store" left out'),
    saying(1, 'Two copies have the barcode "2"'),
    saying(2, "on loan stays in circulation"),
    saying(3, '"v. 1", "v. 2" became copies of one title'),
    saying(4, "The year was left out"),
    saying(4, "check digit"),
    saying(5, "original script (field 880)"),
    saying(5, "Field 949 may list copies"),
  ]);
});

test("a record that is no book is rejected by its number", async () => {
  const unimarc = ["200 1  $a Candide"];
  const { entries, rejected } = await readBoth(
    ["LDR 00000nz  a2200000n  4500", "100 1  $a Austen, Jane"],
    ["LDR 00000nx  a22000001n 4500", "852    $p 1"],
    ["LDR 00000dam a2200000 a 4500", ...titled("Gone")],
    ["100 1  $a Austen, Jane"],
    unimarc,
    titled("Emma"),
  );
  expect(entries).toMatchObject([{ line: 6 }]);
  expect(rejected).toEqual(
    ["authority", "holdings", "deleted", "no title", "UNIMARC"].map((cause, at) => saying(at + 1, cause)),
  );
  const file = binary([["LDR 00000nam0 2200000   450 ", ...unimarc]]);
  await expect(read(file)).rejects.toThrow("This is UNIMARC, not MARC 21");
});

test("a MARC file is refused as a list of members, and with the options of a table", async () => {
  const file = binary([titled("Emma")]);
  await expect(read(file, { list: "members" })).rejects.toThrow("lists books and not members");
  await expect(read(file, { mapping: { title: [1] } })).rejects.toThrow("no sheets, header or columns");
  await expect(read(file, { encoding: "ansi-9" })).rejects.toThrow("not a known encoding");
  await expect(read("=LDR  00000nam\n=245  00$aEmma\n")).rejects.toThrow("MARC as text");
});
