import { DESKTOP, PHONE } from "../support/device.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import {
  button,
  expectSaved,
  expectStartScreen,
  fillAddress,
  goTo,
  queueBook,
  queueTitles,
  signUp,
  syncStatus,
  test,
  tryDemo,
} from "../support/member-app.ts";
import { sendAndStore } from "../support/stored-outbox.ts";

for (const [name, viewport, colorScheme] of [
  ["a light phone", PHONE, "light"],
  ["a dark desktop", DESKTOP, "dark"],
] as const) {
  test(`on ${name}, every screen passes axe, fits, and asks nothing of another origin`, async ({
    server,
    visit,
  }) => {
    const page = await visit("/sign-up", { viewport, colorScheme });
    const faults: string[] = [];
    page
      .context()
      .on("request", (request) => request.url().startsWith(server.url) || faults.push(request.url()));
    page.on(
      "console",
      (message) => /Content Security Policy/i.test(message.text()) && faults.push(message.text()),
    );
    const check = async (landmark: string) => {
      await expect(page.getByText(landmark).first()).toBeVisible();
      await expectAccessible(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
        viewport.width,
      );
    };

    await check("Join the library");
    await page.goto("/");
    await check("Try as a member");
    await button(page, "Try as a member").click();
    await expectStartScreen(page);
    await check("You might like");
    await goTo(page, "Search");
    await check("in the catalogue");
    await page.getByRole("list", { name: "Books found" }).getByRole("button").first().click();
    await check("on the shelf");
    await page.keyboard.press("Escape");
    await queueBook(page, "Emma");
    await goTo(page, "Queue");
    await check("places taken");
    await goTo(page, "Account");
    await button(page, "Change address").click();
    await fillAddress(page, "9 Nowhere Lane", "12345");
    await button(page, "Save address").click();
    await check("The new address was refused");
    await syncStatus(page).getByRole("link").click();
    await check("For your attention");
    await goTo(page, "Account");
    await button(page, "Sign out").click();
    await button(page, "Try as the librarian").click();
    await goTo(page, "Settings");
    await check("Countries served");
    await page.goto("/no/such/page");
    await check("There is nothing on this shelf");
    expect(faults).toEqual([]);
  });
}

test("the queue is reordered by drag and by keyboard, and a removal can be undone", async ({ visit }) => {
  const page = await visit();
  await signUp(page, "Ada");
  for (const title of ["Emma", "Dracula", "Middlemarch"]) await queueBook(page, title);
  await goTo(page, "Queue");

  await button(page, "Reorder Middlemarch").hover();
  await page.mouse.down();
  const top = await button(page, "Reorder Emma").boundingBox();
  await page.mouse.move(top?.x ?? 0, top?.y ?? 0, { steps: 10 });
  await expect(page.getByText("At number 1 of 3.")).toBeAttached();
  await page.mouse.up();
  await expect(queueTitles(page)).toHaveText(["Middlemarch", "Emma", "Dracula"]);

  // dnd-kit measures the rows as one is picked up, and starts to listen for keys on a timer.
  const queue = page.getByRole("list", { name: "My queue" });
  await expectSaved(page);
  await expect.poll(() => queue.evaluate((list) => list.getAnimations({ subtree: true }).length)).toBe(0);
  await button(page, "Reorder Dracula").press("Space");
  await expect(page.getByText("At number 3 of 3.")).toBeAttached();
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve)));
  await page.keyboard.press("ArrowUp");
  await expect(page.getByText("At number 2 of 3.")).toBeAttached();
  await page.keyboard.press("Space");
  await expect(queueTitles(page)).toHaveText(["Middlemarch", "Dracula", "Emma"]);
  await button(page, "Move Emma up").click();

  await button(page, "Move Middlemarch down").press("Enter");
  await expect(queueTitles(page)).toHaveText(["Emma", "Middlemarch", "Dracula"]);
  await page.keyboard.press("Enter");
  await expect(queueTitles(page)).toHaveText(["Emma", "Dracula", "Middlemarch"]);

  await button(page, "Remove Emma from queue").press("Enter");
  await expect(button(page, "Remove Dracula from queue")).toBeFocused();
  await button(page, "Undo").click();
  await expect(queueTitles(page)).toHaveText(["Emma", "Dracula", "Middlemarch"]);
  await expectSaved(page);
  await page.reload();
  await expect(queueTitles(page)).toHaveText(["Emma", "Dracula", "Middlemarch"]);
});

test("the start screen asks in one request, replaces a queued recommendation, and renews a loan", async ({
  faultProxy,
  visit,
}) => {
  const page = await tryDemo(await visit(faultProxy.url));
  const asked = faultProxy.requests.find(({ body }) => body.includes("MyQueue"))?.body;
  for (const query of ["MyBooksAtHome", "MyRecommendations", "SubscriptionDetails"])
    expect(asked).toContain(query);

  const recommended = page.getByRole("list", { name: "Recommendations" }).locator(".row-title");
  const before = await recommended.allTextContents();
  await button(page, `Add ${before[0]} to queue`).click();
  await expect(recommended.getByText(`${before[0]}`, { exact: true })).toBeHidden();
  await expect(recommended).toHaveCount(before.length);

  const loans = page.getByRole("list", { name: "Books at home" });
  const dueDays = () => loans.getByText(/^Due |overdue$/).allTextContents();
  const due = await dueDays();
  const outage = faultProxy.offline();
  await loans
    .getByRole("button", { name: /^Renew / })
    .first()
    .click();
  await expect(loans.getByText("Renewal requested")).toBeVisible();
  outage.clear();
  await expect(syncStatus(page)).toHaveText("All changes saved");
  expect(await dueDays()).not.toEqual(due);
});

test("a waiting change can be cancelled, and a refused one tried again", async ({ faultProxy, visit }) => {
  const librarian = await tryDemo(await visit(faultProxy.url), "the librarian");
  const setLimit = async (limit: number) => {
    await goTo(librarian, "Settings");
    await librarian.getByLabel("Queue limit").fill(`${limit}`);
    await sendAndStore(librarian, () => button(librarian, "Save settings").click());
  };
  // The demo's librarian has one book queued already.
  await setLimit(2);
  await queueBook(librarian, "Emma");
  await expectSaved(librarian);
  await expect(librarian.getByText("works offline")).toBeVisible();
  await librarian.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
  const outage = faultProxy.offline();
  await queueBook(librarian, "Dracula");
  await queueBook(librarian, "Middlemarch");
  await syncStatus(librarian).getByRole("link").click();
  await button(librarian, "Cancel: Add “Middlemarch” to your queue").click();
  await expect(librarian.getByText("Cancelling")).toBeVisible();
  outage.clear();
  await expect(librarian.getByRole("list", { name: "For your attention" }).getByRole("listitem")).toHaveText([
    /Dracula.*Refused.*queue/,
  ]);

  await setLimit(5);
  await syncStatus(librarian).getByRole("link").click();
  await button(librarian, "Try again: Add “Dracula” to your queue").click();
  await expect(librarian.getByText("Nothing is waiting")).toBeVisible();
  await goTo(librarian, "Queue");
  await expect(queueTitles(librarian)).toHaveText(["The Woman in White", "Emma", "Dracula"]);
});
