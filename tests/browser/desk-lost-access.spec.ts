// What a device still holds once its user's rights are gone, read from IndexedDB itself.
import type { Page } from "@playwright/test";
import { expectDeskReady, latestScans, openDesk, openStaffScreen, rows, scan } from "../support/desk-app.ts";
import { expect } from "../support/fixtures.ts";
import { button, expectSaved, expectStartScreen, signUp, test } from "../support/member-app.ts";
import { readWholeStore } from "../support/whole-store.ts";

const STAFF_ONLY = ["Copies", "Holds", "LoanHistory", "Loans", "Members", "Queues"];
/** Other members' names, and the barcode of a copy. The volunteer's own commands and questions hold none of them. */
const STAFF_FACTS = /Sample Reader|Example Family|B002/;

/** The names of the queries and collections that have content stored, and as text every record and every draft. */
async function readStore(page: Page): Promise<{ cached: string[]; text: string }> {
  const records = await readWholeStore(page);
  const names = Array.from(records.matchAll(/\["(?:data","|pages )(\w+)/g), ([, name]) => name);
  const drafts = await page.evaluate(() => JSON.stringify(sessionStorage));
  return { cached: [...new Set(names)].sort(), text: records + drafts };
}

async function staffCacheOf(page: Page): Promise<string[]> {
  return (await readStore(page)).cached.filter((name) => STAFF_ONLY.includes(name));
}

async function changeRole(librarian: Page, role: string): Promise<void> {
  await button(librarian, "Change role").click();
  await librarian.getByRole("combobox", { name: "Role" }).selectOption(role);
  await button(librarian, "Save role").click();
  await expect(librarian.getByRole("definition").filter({ hasText: role })).toBeVisible();
  await expectSaved(librarian);
}

/** Leaves the librarian on Ada's page, and Ada on a member's past loans. */
async function makeVolunteer(visit: (path?: string) => Promise<Page>) {
  const ada = await visit();
  await signUp(ada, "Ada");
  await ada.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
  const librarian = await openDesk(visit("/desk"));
  await openStaffScreen(librarian, "Members");
  await librarian.getByRole("link", { name: "Ada", exact: true }).click();
  await changeRole(librarian, "Volunteer");

  await openStaffScreen(ada, "Staff");
  await expectDeskReady(ada);
  await scan(ada, "M004", "B001");
  await expect(latestScans(ada)).toHaveCount(1);
  await expectSaved(ada);
  await openStaffScreen(ada, "Members");
  await ada.getByRole("link", { name: "Sample Reader" }).click();
  await button(ada, "Show past loans").click();
  await expect(rows(ada, "Latest loans").first()).toBeVisible();
  await expect.poll(() => staffCacheOf(ada)).toEqual(STAFF_ONLY);
  expect((await readStore(ada)).text).toMatch(STAFF_FACTS);
  return { ada, librarian };
}

/** Makes the change while the app is closed on Ada's device, and then opens its start screen. */
async function whileAway(ada: Page, change: () => Promise<void>): Promise<void> {
  const start = new URL("/", ada.url()).href;
  await ada.goto("about:blank");
  const session = await ada.context().newCDPSession(ada);
  await session.send("ServiceWorker.enable");
  await session.send("ServiceWorker.stopAllWorkers");
  await change();
  await ada.goto(start);
}

async function expectOnlyAMembersCache(ada: Page): Promise<void> {
  await expect.poll(() => staffCacheOf(ada)).toEqual([]);
  const { cached, text } = await readStore(ada);
  expect(cached).toEqual(expect.arrayContaining(["Catalogue", "MyAccount", "MyQueue"]));
  expect(text).not.toMatch(STAFF_FACTS);
  // A collection that has an entry, if only a refusal, is named in every poll.
  await expect.poll(async () => (await readStore(ada)).text).not.toContain('["entry","Members"]');
}

test("a volunteer who becomes a member loses what is on screen, and gets it back with the role", async ({
  visit,
}) => {
  const { ada, librarian } = await makeVolunteer(visit);
  await changeRole(librarian, "Member");
  await expect(ada.getByText("Your account cannot open this page")).toBeVisible();
  await expectOnlyAMembersCache(ada);

  await changeRole(librarian, "Volunteer");
  await expect(rows(ada, "On loan")).toHaveCount(2);
});

test("a volunteer who becomes a member while away loses the staff's records, though no screen shows them", async ({
  visit,
}) => {
  const { ada, librarian } = await makeVolunteer(visit);
  await whileAway(ada, () => changeRole(librarian, "Member"));
  await expectStartScreen(ada);
  await expectOnlyAMembersCache(ada);
});

for (const isAway of [false, true]) {
  test(`an erased member's device wipes its cache, ${isAway ? "when it is next opened" : "while it is open"}`, async ({
    visit,
  }) => {
    const { ada, librarian } = await makeVolunteer(visit);
    async function erase(): Promise<void> {
      await button(librarian, "Erase").click();
      await button(librarian, "Erase for good").click();
      await expect(rows(librarian, "Members")).toHaveCount(19);
    }
    await (isAway ? whileAway(ada, erase) : erase());

    await expect(ada.getByText("This device no longer holds the library's data")).toBeVisible();
    const { cached, text } = await readStore(ada);
    expect(cached).toEqual([]);
    expect(text).not.toMatch(STAFF_FACTS);
    expect(text).not.toContain("ada@example.org");
    await expect(ada.locator("body")).not.toContainText(/Sample Reader|Ada/);
  });
}

test("a sign-in that has only expired costs the desk nothing, across a reload", async ({ visit }) => {
  const desk = await openDesk(visit("/desk"));
  await desk.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
  await desk.context().clearCookies();
  await scan(desk, "M004", "B001");
  await expect(desk.getByText("Nothing is lost: 1 change will be sent")).toBeVisible();
  await expect(latestScans(desk)).toHaveCount(1);

  await desk.reload();
  await expect(desk.getByText("Nothing is lost: 1 change will be sent")).toBeVisible();
  await expect(rows(desk, "On loan to Example Family")).toHaveCount(4);
  await expect(latestScans(desk)).toHaveCount(1);
  expect(await staffCacheOf(desk)).toEqual(["Copies", "Holds", "Loans", "Members", "Queues"]);
});
