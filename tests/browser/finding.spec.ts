import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, goTo, test } from "../support/member-app.ts";

test("a visitor browses to a book that is out, signs in, and keeps their place in line offline", async ({
  visit,
}) => {
  const page = await visit("/search");
  const found = page.getByRole("list", { name: "Books found" }).getByRole("listitem");
  const sheet = page.getByRole("dialog");
  await page.getByRole("searchbox", { name: "Search the catalogue" }).fill("moonstoen");
  await expect(page.getByText("No exact match. 1 book comes close")).toBeVisible();
  await expect(found).toHaveText([/The Moonstone.*Out, overdue/]);

  await page.context().setOffline(true);
  await page.getByRole("searchbox", { name: "Search the catalogue" }).fill("kidnapped");
  await expect(page.getByRole("alert")).toContainText("The library cannot be reached");
  // It tries again by itself.
  await page.context().setOffline(false);
  await button(page, "Kidnapped").click();
  await expect(sheet).toContainText("Out, due");
  await expectAccessible(page);
  await goTo(page, "More by Robert Louis Stevenson");
  await expect(found).toHaveText([/Kidnapped/, /Jekyll/, /Treasure Island/]);
  await page.getByRole("link", { name: "Sign in", exact: true }).click();
  await button(page, "Try as a member").click();

  await expect(page.getByText("3 books found · works offline")).toBeVisible();
  await button(page, "Kidnapped").click();
  await expect(sheet).toContainText("1 reader is waiting.");
  await button(sheet, "Add Kidnapped to queue").click();
  await expect(sheet).toContainText("You are number 2 of 2 in line.");
  await button(sheet, "Close").click();
  await goTo(page, "Queue");
  await expect(page.getByText("Number 2 in line")).toBeVisible();

  await page.context().setOffline(true);
  await page.goBack();
  await button(page, "Available now").click();
  await expect(found).toHaveText([/Jekyll.*On the shelf/, /Treasure Island.*On the shelf/]);
  await page.getByRole("combobox", { name: "Subject" }).selectOption("Adventure");
  await expect(found).toHaveText([/Treasure Island/]);
  await goTo(page, "Queue");
  await expect(page.getByText("Number 2 in line")).toBeVisible();
});
