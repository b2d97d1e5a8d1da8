import { addDays, dayAt } from "../../shared/library/calendar.ts";
import { latestScans, list, openDesk, openStaffScreen, rows, scan } from "../support/desk-app.ts";
import { DESKTOP } from "../support/device.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, expectDialogGone, test } from "../support/member-app.ts";

test("offline, a chosen due date outlasts a member and a reload, and overdue slips print alone", async ({
  server,
  visit,
}) => {
  const page = await openDesk(visit("/desk", { viewport: DESKTOP }));
  await server.stop();
  await button(page, "Choose a due date").click();
  await page.getByLabel("Due date", { exact: true }).fill(addDays(dayAt(Date.now(), "UTC"), 1));
  await button(page, "Use this date").click();
  await expectDialogGone(page);
  const chosen = page.getByText(/^Everything is due/);
  await expect(chosen).toBeVisible();
  await scan(page, "M005");
  await button(page, "Done").click();
  await page.reload();
  await expect(chosen).toBeVisible();
  await scan(page, "M004", "B002");
  await expect(latestScans(page)).toContainText("Lent to Example Family");

  await page.clock.setFixedTime(Date.now() + 2 * 86_400_000);
  await page.reload();
  await expect(page.getByText("The usual loan period applies again")).toBeVisible();
  await openStaffScreen(page, "Loans");
  await page.getByRole("searchbox", { name: "Search overdue loans" }).fill("family emma");
  await expect(rows(page, "Overdue loans")).toHaveText([
    /^No group/,
    /^Example Family/,
    /Emma.*1 day overdue/,
  ]);
  await page.getByRole("link", { name: "Print slips" }).click();
  await expect(rows(page, "Overdue slips")).toHaveText([/^Example Family.*Emma/]);
  await expectAccessible(page);
  await page.emulateMedia({ media: "print" });
  expect(await page.locator("body").innerText()).toBe(await list(page, "Overdue slips").innerText());
  await page.emulateMedia({ media: "screen" });

  await page.goBack();
  await button(page, "Lost or damaged: Emma").click();
  await page.getByRole("radio", { name: /^Lost/ }).check();
  await button(page, "Save").click();
  await expect(page.getByText("No overdue book matches")).toBeVisible();
});
