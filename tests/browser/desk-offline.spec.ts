import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import {
  borrower,
  expectDeskReady,
  latestScans,
  list,
  openDesk,
  openStaffScreen,
  rows,
  scan,
} from "../support/desk-app.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, expectSaved, signUp, syncStatus, test, tryDemo } from "../support/member-app.ts";
import { expectStored } from "../support/stored-outbox.ts";

const barcodes = (from, to) => Array.from({ length: to - from + 1 }, (_, step) => `X${100 + from + step}`);

test("two offline desks lend and take back 50 books, one copy at both, restart, and lose nothing", async ({
  server,
  newDevice,
  visit,
}) => {
  test.slow();
  const sheet = join(server.folder, "books.csv");
  const books = barcodes(1, 50).map((barcode) => `Reader ${barcode},Anonymous,${barcode}`);
  writeFileSync(sheet, ["Title,Author,Barcode", ...books, "The Only Copy,Anonymous,X999"].join("\n"));
  expect(await server.json("import", sheet)).toMatchObject({ added: 51 });

  const [hall, van] = [newDevice(), newDevice()];
  const [demoPhone, noraPhone] = await Promise.all([visit().then(tryDemo), visit()]);
  await signUp(noraPhone, "Nora");
  await Promise.all([openDesk(hall.open("/desk")), openDesk(van.open("/desk"))]);
  await server.stop();

  const expectWaiting = (desk, count) =>
    expect(syncStatus(desk.page)).toContainText(`${count} changes waiting`);
  await scan(hall.page, "M001", "X999", "M005", ...barcodes(1, 25));
  await expectWaiting(hall, 26);
  await scan(van.page, "M005", ...barcodes(26, 50));
  await expectWaiting(van, 25);

  // Each takes back ten of its own loans, and fifteen that only the other desk knows of.
  await button(hall.page, "Check in").click();
  await scan(hall.page, ...barcodes(1, 10), ...barcodes(26, 40));
  await expectWaiting(hall, 51);
  await button(van.page, "Check in").click();
  await scan(van.page, ...barcodes(11, 25), ...barcodes(41, 50));
  await van.page.getByRole("searchbox").fill("nor");
  await button(list(van.page, "Matches"), "Nora").click();
  await scan(van.page, "X999");
  await expect(latestScans(van.page)).toContainText(["Lent to Nora"]);

  for (const desk of [hall, van]) {
    await expectWaiting(desk, 51);
    await expectStored(desk.page, 51);
    await desk.quit();
    await expectDeskReady(await desk.open("/desk"));
    await expectWaiting(desk, 51);
  }
  await scan(hall.page, "M001");
  await expect(borrower(hall.page)).toContainText("The Only Copy");

  await server.start();
  // A reload spares the wait for the next retry.
  await Promise.all([hall.page, van.page, demoPhone, noraPhone].map((page) => page.reload()));
  await Promise.all([expectSaved(hall.page), expectSaved(van.page)]);

  const { stdout } = await server.run("export", "loans");
  const loans = parse(stdout, { columns: true, bom: true }).filter((loan) => loan.Barcode.startsWith("X"));
  expect(loans.map((loan) => loan.Barcode).sort()).toEqual([...barcodes(1, 50), "X999", "X999"]);
  expect(loans.filter((loan) => !loan.Returned)).toMatchObject([{ Barcode: "X999", Member: "Nora" }]);

  for (const { page } of [hall, van]) {
    await openStaffScreen(page, "Conflicts");
    await expect(rows(page, "Conflicts")).toHaveText([/The Only Copy.*Lent twice.*Demo Member.*Nora/]);
  }
  await expectAccessible(hall.page);
  await expect(rows(noraPhone, "Books at home")).toContainText(["The Only Copy"]);
  await expect(rows(demoPhone, "Books at home")).toHaveText([/Persuasion/, /The Time Machine/]);

  await button(hall.page, "Demo Member has it").click();
  await expect(van.page.getByText("Nothing to settle")).toBeVisible();
  await expect(rows(demoPhone, "Books at home")).toHaveText([
    /Persuasion/,
    /The Time Machine/,
    /The Only Copy/,
  ]);
  await expect(noraPhone.getByText("No books at home")).toBeVisible();
  expect([...hall.errors, ...van.errors]).toEqual([]);
});

test("offline, a new member borrows a new title, and both are there after a restart and on the server", async ({
  server,
  device,
}) => {
  let page = await openDesk(device.open("/desk"));
  await server.stop();

  await page.getByRole("searchbox").fill("Zoë Newcomer");
  await button(page, "Add a member").click();
  await page.getByLabel("Card number").fill("M001");
  await button(page, "Add member").click();
  await expect(page.getByRole("alert")).toHaveText("This is the card of Demo Member.");
  await page.getByLabel("Card number").fill("CARD-77");
  await button(page, "Add member").click();
  await expect(borrower(page)).toContainText("Zoë Newcomer");

  await scan(page, "GIFT-1");
  await page.getByRole("link", { name: "Add to the catalogue" }).click();
  await button(page, "Add a title").click();
  await page.getByLabel("Title", { exact: true }).fill("=A <b>Gift</b>");
  await page.getByLabel("ISBN").fill("0-14-143951-4");
  await button(page, "Add title").click();
  await expect(page.getByRole("alert")).toContainText("This is not an ISBN");
  await page.getByLabel("ISBN").fill("0-14-143951-3");
  await button(page, "Add title").click();
  await expect(rows(page, "Copies")).toContainText(["GIFT-1"]);

  await device.quit();
  page = await device.open("/desk");
  await expectDeskReady(page);
  await scan(page, "gift-1", "card-77");
  await expect(latestScans(page)).toContainText(["=A <b>Gift</b>Lent to Zoë Newcomer"]);

  await server.start();
  await page.reload();
  await expectSaved(page);
  expect((await server.run("export", "loans")).stdout).toMatch(/GIFT-1.*Zoë Newcomer|Zoë Newcomer.*GIFT-1/);
  expect((await server.run("export", "catalogue")).stdout).toContain("978-0-14-143951-8");
});
