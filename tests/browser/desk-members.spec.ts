import { readFileSync } from "node:fs";
import { openDesk, openStaffScreen, rows } from "../support/desk-app.ts";
import { expect } from "../support/fixtures.ts";
import { button, expectStartScreen, fillNewAccount, test } from "../support/member-app.ts";

async function makeLink(page) {
  await button(page, "Make the link").click();
  const url = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await button(page, "Close").click();
  return url;
}

test("a librarian invites a card holder, makes them a volunteer, resets their password, exports and erases them", async ({
  visit,
}) => {
  const page = await openDesk(visit("/desk"));
  await openStaffScreen(page, "Members");
  await page.getByRole("link", { name: "Pretend Class" }).click();
  await button(page, "Invite").click();
  const phone = await visit(await makeLink(page));
  await fillNewAccount(phone, "Teacher");
  await expectStartScreen(phone);

  const scripts = () =>
    phone.evaluate(() =>
      performance
        .getEntriesByType("resource")
        .map(({ name }) => name)
        .join(),
    );
  expect(await scripts()).not.toContain("desk-screen");
  await button(page, "Change role").click();
  await page.getByRole("combobox", { name: "Role" }).selectOption("Volunteer");
  await button(page, "Save role").click();
  await openStaffScreen(phone, "Staff");
  await openStaffScreen(phone, "Members");
  await expect.poll(scripts).toContain("desk-screen");
  await phone.getByRole("link", { name: "Sample Reader" }).click();
  await expect(rows(phone, "On loan")).toHaveCount(2);
  await expect(phone.getByRole("region", { name: "Account" })).toBeHidden();
  await expect(phone.getByRole("link", { name: "Operations" })).toBeHidden();

  await button(page, "Reset password").click();
  await phone.goto(await makeLink(page));
  await phone.getByLabel("New password").fill("a brand new password");
  await phone.getByLabel("New password").press("Enter");
  await expectStartScreen(phone);

  const download = page.waitForEvent("download");
  await button(page, "Export").click();
  expect(readFileSync(await (await download).path(), "utf8")).toContain("teacher@example.org");

  await button(page, "Erase").click();
  await button(page, "Erase for good").click();
  await expect(rows(page, "Members")).toContainText([
    "Demo Librarian",
    "Demo Member",
    "Example Family",
    "Sample Reader",
  ]);
  await expect(rows(page, "Members")).toHaveCount(4);
});
