import { join } from "node:path";
import Database from "better-sqlite3";
import { borrower, latestScans, list, openDesk, openStaffScreen, rows, scan } from "../support/desk-app.ts";
import { DESKTOP, PHONE } from "../support/device.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, test } from "../support/member-app.ts";

for (const [look, options] of Object.entries({
  "a phone in the light": { viewport: PHONE, colorScheme: "light" },
  "a desktop in the dark": { viewport: DESKTOP, colorScheme: "dark" },
} as const)) {
  test(`every staff screen opens offline, fits and passes axe on ${look}`, async ({ server, visit }) => {
    const page = await openDesk(visit("/desk", options));
    await server.stop();
    const check = async (content) => {
      await expect(content).toBeVisible();
      await expectAccessible(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(options.viewport.width);
    };
    const checkDialog = async (opener) => {
      await button(page, opener).click();
      await check(page.getByRole("dialog"));
      await page.keyboard.press("Escape");
    };

    await check(page.getByText("Scan a card, then the books"));
    await scan(page, "M003", "B001", "B002", "B038");
    await expect(latestScans(page)).toHaveCount(2);
    await page.getByRole("searchbox").fill("ex");
    await check(list(page, "Matches"));

    await openStaffScreen(page, "Pick list");
    await button(page, "Fetched North and South").click();
    await check(list(page, "Waiting at the desk"));
    await openStaffScreen(page, "Loans");
    await check(rows(page, "Overdue loans").filter({ hasText: "6 days overdue" }));
    await openStaffScreen(page, "Catalogue");
    await check(list(page, "Titles"));
    await checkDialog("Add a title");
    await scan(page, "B001");
    await check(list(page, "Copies"));
    await checkDialog("Add a copy");
    await openStaffScreen(page, "Members");
    await check(list(page, "Members"));
    await checkDialog("Add a member");
    await checkDialog("Invite");
    await scan(page, "M003");
    await check(list(page, "Account"));
    await page.getByRole("link", { name: "Print card" }).click();
    await check(page.getByRole("img", { name: "Barcode M003" }));
    await page.goto("/labels?title=emma");
    await check(page.getByRole("img", { name: "Barcode B002" }));
    await page.getByLabel("Choose titles, or print all").fill("ulyses");
    await expect(page.getByText("No exact match")).toBeVisible();
    await openStaffScreen(page, "Conflicts");
    await check(page.getByText("Nothing to settle"));
    await openStaffScreen(page, "Operations");
    await check(page.getByText("this needs a connection"));
  });
}

test("the operator's page shows devices and an alert, and retries and discards what failed", async ({
  server,
  visit,
}) => {
  const page = await openDesk(visit("/desk"));
  const alter = (statement) => new Database(join(server.dataDir, "library.sqlite")).exec(statement).close();
  alter("create trigger broken before update on loans begin select raise(fail, 'the ledger is stuck'); end");
  await scan(page, "M003");
  await button(page, "Check in The Moonstone").click();
  // The list moves as the check-in shows and then fails, so a click could miss.
  await button(page, "Renew Kidnapped").press("Enter");
  await server.waitForOutput(/The error queue holds/);

  await openStaffScreen(page, "Operations");
  await expect(async () => {
    await button(page, "Refresh").click();
    expect(await rows(page, "Error queue").count()).toBe(2);
  }).toPass();
  await expect(list(page, "Error queue")).toContainText("the ledger is stuck");
  await expect(page.getByRole("region", { name: "Alerts" })).toContainText("The error queue holds");
  await expect(rows(page, "Devices")).toHaveText([/Demo Librarian.*Chrome/]);
  await expectAccessible(page);

  await button(page, "Retry Check in").click();
  await expect(page.getByText("It failed again")).toBeVisible();
  alter("drop trigger broken");
  await button(page, "Retry Check in").click();
  await expect(rows(page, "Error queue")).toHaveCount(1);
  await button(page, "Discard Renew loan").click();
  await button(page, "Discard").click();
  await expect(page.getByText("The error queue is empty.")).toBeVisible();

  await openStaffScreen(page, "Desk");
  await expect(borrower(page).getByRole("listitem")).toHaveText([/^Kidnapped(?!.*renewal)/]);
});
