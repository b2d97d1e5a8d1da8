import { readFileSync } from "node:fs";
import { borrower, list, openDesk, openStaffScreen, rows, scan } from "../support/desk-app.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import {
  button,
  expectSaved,
  expectStartScreen,
  fillNewAccount,
  goTo,
  PASSWORD,
  test,
} from "../support/member-app.ts";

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
  expect(await scripts()).not.toContain("staff-routes");
  await button(page, "Change role").click();
  await page.getByRole("combobox", { name: "Role" }).selectOption("Volunteer");
  await button(page, "Save role").click();
  await openStaffScreen(phone, "Staff");
  await openStaffScreen(phone, "Members");
  await expect.poll(scripts).toContain("staff-routes");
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
  await expect(rows(page, "Members")).toHaveCount(18);
});

test("a pupil joins by a slip and signs in by card, and the desk sees a suspension and merges a double", async ({
  visit,
}) => {
  const page = await openDesk(visit("/desk"));
  const addPupil = async (name, group, card) => {
    await openStaffScreen(page, "Members");
    await button(page, "Add a member").click();
    await page.getByLabel("Name", { exact: true }).fill(name);
    await page.getByLabel("Group or class").fill(group);
    await page.getByLabel("Card number").fill(card);
    await button(page, "Add member").click();
    await expect(page.getByRole("heading", { name })).toBeVisible();
  };
  await addPupil("Ann Lee", "5B", "P1");
  await addPupil("Ben Lee", "5b", "P2");
  await button(page, "Edit").click();
  await page.getByLabel("Note for staff").fill("Owes a book");
  await page.getByLabel("Suspended").check();
  await expectAccessible(page);
  await button(page, "Save").click();
  await expectSaved(page);

  await openStaffScreen(page, "Members");
  await page.getByRole("combobox", { name: "Show a group" }).selectOption("5B");
  await expect(rows(page, "Members")).toContainText(["Ann Lee", /Ben Lee.*Suspended/]);
  await button(page, "Invite group").click();
  await button(page, "Make the slips").click();
  const phone = await visit(await rows(page, "Slips").last().getByText(/^http/).innerText());
  await phone.getByLabel("Password").fill(PASSWORD);
  await button(phone, "Create account").click();
  await expectStartScreen(phone);
  await goTo(phone, "Account");
  await expect(phone.getByText("Your borrowing is paused")).toBeVisible();
  await button(phone, "Sign out").click();
  await phone.getByLabel("Email or card number").fill("p2");
  await phone.getByLabel("Password").fill(PASSWORD);
  await button(phone, "Sign in").click();
  await expectStartScreen(phone);

  await goTo(phone, "Account");
  await button(phone, "Sign out").click();
  await goTo(phone, "Create an account");
  await fillNewAccount(phone, "Ann.Lee");
  await expectStartScreen(phone);
  await openStaffScreen(page, "Desk");
  await scan(page, "P2");
  await expect(borrower(page)).toContainText(/Suspended.*Owes a book/);
  await scan(page, "P1");
  await goTo(page, "Compare and merge");
  await expect(list(page, "After the merge")).toContainText("Ann Lee keeps card P1.");
  await expectAccessible(page);
  await button(page, "Merge for good").click();
  await expect(page.getByText("Has an account", { exact: true })).toBeVisible();
  await goTo(phone, "Account");
  await expect(phone.getByText("Card P1", { exact: true })).toBeVisible();
});
