import { expectDeskReady, latestScans, openDesk, openStaffScreen, rows, scan } from "../support/desk-app.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, expectSaved, signUp, syncStatus, test } from "../support/member-app.ts";
import { drawPicture } from "../support/pictures.ts";
import { expectStored } from "../support/stored-outbox.ts";

async function changeRole(librarian, role) {
  await button(librarian, "Change role").click();
  await librarian.getByRole("combobox", { name: "Role" }).selectOption(role);
  await button(librarian, "Save role").click();
  await expect(librarian.getByRole("definition").filter({ hasText: role })).toBeVisible();
  await expectSaved(librarian);
}

test("a refused title is one problem with its cover and its loan under it, and one retry sends them all", async ({
  visit,
  faultProxy,
}) => {
  const ada = await visit("/", { baseURL: faultProxy.url });
  await signUp(ada, "Ada");
  await ada.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
  const librarian = await openDesk(visit("/desk"));
  await openStaffScreen(librarian, "Members");
  await librarian.getByRole("link", { name: "Ada", exact: true }).click();
  await changeRole(librarian, "Volunteer");
  await openStaffScreen(ada, "Staff");
  await expectDeskReady(ada);

  const outage = faultProxy.offline();
  await openStaffScreen(ada, "Catalogue");
  await button(ada, "Add a title").click();
  await ada.getByLabel("Title", { exact: true }).fill("The Sea Lady");
  await ada.getByLabel("Barcode of the first copy").fill("N001");
  await button(ada, "Add title").click();
  const picture = await drawPicture(ada, { width: 600, height: 900, halves: ["teal", "navy"] });
  await ada.getByLabel("Picture of the cover").setInputFiles(picture);
  await expectStored(ada, 2);
  await openStaffScreen(ada, "Desk");
  await expectDeskReady(ada);
  await scan(ada, "M004", "N001");
  await expect(latestScans(ada)).toHaveCount(1);
  await expectStored(ada, 3);

  await changeRole(librarian, "Member");
  outage.clear();
  await ada.goto("/changes");
  await expect(syncStatus(ada)).toContainText("All changes saved except 1 not accepted");
  await expect(rows(ada, "Held back")).toHaveText([
    "Add a cover photo to “The Sea Lady”",
    /^Lend “The Sea Lady” \(N001\) to /,
  ]);
  await expectAccessible(ada);

  await changeRole(librarian, "Volunteer");
  await ada.getByRole("button", { name: /^Try all again: Add “The Sea Lady”/ }).click();
  await expect(ada.getByText("Nothing is waiting")).toBeVisible();
  await openStaffScreen(librarian, "Loans");
  await librarian.getByRole("button", { name: /^All out/ }).click();
  const loan = librarian.getByRole("listitem").filter({ hasText: "The Sea Lady" });
  await loan.scrollIntoViewIfNeeded();
  await expect(loan.locator(".cover img[data-loaded=true]")).toBeVisible();
});
