import { text } from "node:stream/consumers";
import { openDesk, openStaffScreen } from "../support/desk-app.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, test } from "../support/member-app.ts";

test("a report of chosen days saves as CSV, prints without its controls, and opens again offline", async ({
  server,
  visit,
}) => {
  const page = await openDesk(visit("/desk"));
  await openStaffScreen(page, "Reports");
  const mostBorrowed = page.getByRole("table", { name: "Most borrowed" });
  await expect(mostBorrowed).toBeVisible();
  await expectAccessible(page);

  await page.getByLabel("Period").selectOption("Between two days");
  await page.getByLabel("First day").fill("2001-02-03");
  await page.getByLabel("Last day").fill("2001-02-02");
  await button(page, "Show report").click();
  await expect(page.getByRole("alert")).toHaveText("This is before the first day.");
  await page.getByLabel("Last day").fill("2999-01-01");
  await button(page, "Show report").click();
  const days = page.getByRole("heading", { name: /2001.*2999/ });
  await expect(days).toBeVisible();

  const first = await mostBorrowed.getByRole("link").first().innerText();
  const saving = page.waitForEvent("download");
  await button(page, "Most borrowed as CSV").click();
  const file = await saving;
  expect(file.suggestedFilename()).toBe("most-borrowed-2001-02-03-to-2999-01-01.csv");
  expect((await text(await file.createReadStream())).split("\r\n")[1]).toContain(first);

  await page.emulateMedia({ media: "print", colorScheme: "dark" });
  await expect(page.locator("html")).toHaveCSS("color-scheme", "light");
  await expect(page.getByText(/^Counted on/)).toBeVisible();
  await expect(page.getByRole("button")).toHaveCount(0);
  await page.emulateMedia({ media: "screen" });

  await server.stop();
  await page.reload();
  await expect(days).toBeVisible();
  await expect(page.getByText(/^Counted .* needs a connection/)).toBeVisible();
  await button(page, "Most borrowed as CSV").click();
  await expect(page.getByRole("alert")).toContainText("cannot be reached");
});
