import { latestScans, openDesk, openStaffScreen, rows, scan } from "../support/desk-app.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, test } from "../support/member-app.ts";

test("an offline phone judges each scan, and its list is worked through and printed", async ({
  server,
  visit,
}) => {
  const page = await openDesk(visit("/desk"));
  await server.stop();
  await openStaffScreen(page, "Stocktake");
  await button(page, "Start a new one").click();
  await button(page, "Start counting").click();
  await expect(rows(page, "Shelves").first()).toBeVisible();
  await scan(page, "B001");
  await expect(page.getByRole("alert")).toContainText("Pride and Prejudice is not counted yet");
  await expectAccessible(page);
  await button(page, "Love and marriage").click();

  for (const [code, verdict] of [
    ["b001", /^Pride and PrejudiceCounted\.Undo/],
    ["*B001*", /Scanned already/],
    ["M002", /A member's cardNot counted/],
    ["9780141439518", /An ISBNNot counted/],
    ["emma", /“emma”Not counted/],
    ["X999", /No copy in the catalogue has this barcode/],
    ["B003", /PersuasionCounted. It is recorded as out/],
    ["B005", /Northanger AbbeyCounted. It belongs on Gothic/],
    ["B002", /^EmmaCounted/],
  ] as const) {
    await scan(page, code);
    await expect(latestScans(page)).toHaveText([verdict]);
  }
  await button(page, "Undo: Emma").click();
  await expect(page.getByText("4 books scanned here")).toBeVisible();
  await expectAccessible(page);

  await button(page, "The list").click();
  await expect(rows(page, "Missing").filter({ hasText: "B002" })).toHaveCount(1);
  await expectAccessible(page);
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  await page.emulateMedia({ media: "print" });
  await expect(page.getByRole("row", { name: /Northanger Abbey.*It belongs on Gothic/ })).toBeVisible();
  await expect(page.getByRole("button")).toHaveCount(0);
  await page.emulateMedia({ media: "screen" });

  // A check-in that is still on this phone shows that the book is there.
  await openStaffScreen(page, "Desk");
  await button(page, "Check in").click();
  await scan(page, "B002");
  await expect(latestScans(page)).toContainText(["Checked in"]);
  await openStaffScreen(page, "Stocktake");
  await expect(rows(page, "Missing").first()).toBeVisible();
  await expect(rows(page, "Missing").filter({ hasText: "B002" })).toHaveCount(0);

  for (const name of ["Check in: Persuasion", "Reshelved: Northanger Abbey", "Drop: Barcode X999"]) {
    await button(page, name).click();
  }
  // The demo's last stocktake came across this lost copy, and nobody has put it back yet.
  await button(page, "Put back: A Tale of Two Cities").click();
  await button(page, "Mark all lost").click();
  await button(page, "Mark as lost").click();
  await expect(page.getByText("Nothing is amiss")).toBeVisible();

  await button(page, "Count").click();
  await scan(page, "C001");
  await expect(latestScans(page)).toContainText(["It is recorded as lost"]);
  await button(page, "The list").click();
  await button(page, "Put back: Pride and Prejudice").click();
  await expect(page.getByText("Nothing is amiss")).toBeVisible();
});
