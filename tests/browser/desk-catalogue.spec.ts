import { openDesk, openStaffScreen, rows, scan } from "../support/desk-app.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, expectDialogGone, expectSaved, syncStatus, test } from "../support/member-app.ts";
import {
  isbnOf,
  KIDNAPPED,
  MIDDLEMARCH,
  type OpenLibraryMock,
  startOpenLibrary,
  twoWorks,
} from "../support/open-library-mock.ts";

async function edit(page, label, value) {
  await button(page, "Edit").click();
  await page.getByLabel(label, { exact: true }).fill(value);
  await button(page, "Save").click();
  await expectDialogGone(page);
}

/** The keys of the catalogue's rows in the server's answers. */
function catalogueRowsIn(requests) {
  const answers = requests.filter(({ path, response }) => path.startsWith("/bus/") && response);
  const responses = answers.flatMap(({ response }) => JSON.parse(response).snapshot?.responses ?? []);
  return responses
    .flatMap(({ key, page }) => (key === "Catalogue" ? (page?.rows ?? []) : []))
    .map(([id]) => id);
}

test("editing one title sends another device that row only, and its search follows", async ({
  visit,
  faultProxy,
}) => {
  const [editor, reader] = await Promise.all([
    openDesk(visit("/desk")),
    openDesk(visit("/desk", { baseURL: faultProxy.url })),
  ]);
  await openStaffScreen(reader, "Catalogue");
  await expect(reader.getByText("100 titles")).toBeVisible();
  expect(new Set(catalogueRowsIn(faultProxy.requests)).size).toBe(100);
  const done = new Set(faultProxy.requests.filter(({ response }) => response));
  await reader.getByRole("searchbox").fill("zanzibar");
  await expect(reader.getByText("No title matches")).toBeVisible();

  await editor.goto("/catalogue/emma");
  await edit(editor, "Title", "Emma in Zanzibar");
  await expect(rows(reader, "Titles")).toContainText(["Emma in Zanzibar"]);
  expect(catalogueRowsIn(faultProxy.requests.filter((request) => !done.has(request)))).toEqual(["emma"]);
});

test("two librarians edit different fields of one title, and both edits stay", async ({
  visit,
  faultProxy,
}) => {
  const [near, far] = await Promise.all([
    openDesk(visit("/desk")),
    openDesk(visit("/desk", { baseURL: faultProxy.url })),
  ]);
  const outage = faultProxy.offline();
  for (const page of [near, far]) {
    await openStaffScreen(page, "Catalogue");
    await expect(page.getByText("100 titles")).toBeVisible();
    await scan(page, "B002");
  }

  await edit(far, "Shelf", "Window seat");
  await expect(syncStatus(far)).toContainText("1 change waiting");
  await edit(near, "Year", "1816");
  await expectSaved(near);

  // The offline edit arrives while a third is half typed.
  await button(near, "Edit").click();
  await near.getByLabel("Publisher").fill("John Murray");
  outage.clear();
  await far.reload();
  await expect(near.getByLabel("Shelf")).toHaveValue("Window seat");
  await button(near, "Save").click();

  for (const page of [near, far]) {
    await expect(page.getByRole("definition")).toContainText(["1816", "Window seat", "John Murray"]);
    await expectSaved(page);
  }
});

const withLookup = test.extend<{ site: OpenLibraryMock }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  site: async ({}, use) => {
    const site = await startOpenLibrary(twoWorks());
    await use(site);
    site.close();
  },
  serverOptions: ({ site }, use) =>
    use({ args: ["--open-library-url", `${site.url}/`, "--open-library-contact", "desk@library.example"] }),
});

withLookup(
  "books are scanned offline, and filled in once the lookup is switched on",
  async ({ visit, site, faultProxy }) => {
    const page = await openDesk(visit("/desk", { baseURL: faultProxy.url }));
    await openStaffScreen(page, "Catalogue");
    await expect(page.getByText("100 titles")).toBeVisible();
    const scanned = rows(page, "Just scanned");
    const outage = faultProxy.offline();

    // With its price code, and each code read twice.
    await scan(page, `${KIDNAPPED}51299`, KIDNAPPED, "B901", "B901");
    // A label before its ISBN, a second copy, and a book with no label.
    await scan(page, "LIB0000902", MIDDLEMARCH, KIDNAPPED, "B903", isbnOf(9));
    await expect(scanned).toContainText([/ISBN.*Added as B\d{10}/, "B903", "LIB0000902", "B901"]);
    await expect(page.getByText("103 titles")).toBeVisible();
    for (const typed of ["0-306-40615-3", "0-306-40615-2"]) {
      await page.getByRole("searchbox").fill(typed);
      await page.keyboard.press("Enter");
      await expect(page.getByRole("alert")).toHaveCount(typed.endsWith("3") ? 1 : 0);
    }
    await button(page, "Undo adding ISBN 9780306406157").click();
    await expect(scanned).toHaveCount(4);
    await expect(page.getByText("103 titles")).toBeVisible();
    await expectAccessible(page);
    await scanned.getByRole("link").first().click();
    await expect(page.getByText("Looking up ISBNs is switched off")).toBeVisible();

    outage.clear();
    await page.reload();
    await expectSaved(page);
    expect(site.requests).toEqual([]);
    await page.getByRole("link", { name: "Open Settings" }).click();
    await page.getByLabel("Look up ISBNs at Open Library").check();
    await button(page, "Save settings").click();
    await page.goBack();
    await expect(page.getByText("Not found: please type its details")).toBeVisible({ timeout: 15_000 });
    site.works.push({ editions: [{ title: "The Parish Cookbook", isbn: [isbnOf(3)] }] });
    await edit(page, "ISBN", isbnOf(3));
    await expect(page.getByRole("heading", { name: "The Parish Cookbook" })).toBeVisible({ timeout: 15_000 });

    await openStaffScreen(page, "Catalogue");
    await expect(scanned).toContainText(["Parish Cookbook", "Stevenson, 1994", "George Eliot", "Kidnapped"]);
    await expect(scanned.last().locator("img")).toHaveJSProperty("naturalWidth", 32);
    expect(site.requests[0].userAgent).toContain("(desk@library.example)");
  },
);
