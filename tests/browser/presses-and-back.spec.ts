import { openDesk, openStaffScreen } from "../support/desk-app.ts";
import { expect } from "../support/fixtures.ts";
import { button, expectDialogGone, expectSaved, goTo, test, tryDemo } from "../support/member-app.ts";

/** Resolves once a tap on the last spot would count again. */
const settled = (page) => expect(page.locator(".tap-shield")).toHaveCount(0);

/** Stops the page's timers until `clock.resume`. */
async function pauseClock(page) {
  // `pauseAt` throws if its time has passed, so the date is frozen for that one call.
  const now = Date.now();
  await page.clock.setFixedTime(now);
  await page.clock.pauseAt(now);
  await page.clock.setSystemTime(now);
}

/** Taps one spot twice, the second time once the first has changed what is there. */
async function doubleTap(page, control, changed) {
  await control.click({ trial: true });
  // A trial click raises the tap shield too.
  await settled(page);
  const { x, y, width, height } = await control.boundingBox();
  // With the page's timers held, a busy machine cannot turn this into two separate taps.
  await pauseClock(page);
  await page.touchscreen.tap(x + width / 2, y + height / 2);
  await changed();
  await page.touchscreen.tap(x + width / 2 + 6, y + height / 2 - 4);
  await page.clock.resume();
  await settled(page);
}

/** Enter, and Enter again a fifth of a second later by the keys' own times. */
async function enterTwice(page, { held }) {
  const session = await page.context().newCDPSession(page);
  const enter = { key: "Enter", text: "\r", windowsVirtualKeyCode: 13 };
  const now = Date.now() / 1000;
  await session.send("Input.dispatchKeyEvent", { type: "keyDown", ...enter, timestamp: now });
  const second = held ? { autoRepeat: true, timestamp: now + 0.7 } : { timestamp: now + 0.2 };
  await session.send("Input.dispatchKeyEvent", { type: "keyDown", ...enter, ...second });
  await session.detach();
}

test("a double tap, or Enter held or hit twice, acts once, and quick taps on different rows all count", async ({
  visit,
}) => {
  const page = await openDesk(visit("/desk", { hasTouch: true }));
  await page.clock.install();
  await goTo(page, "overdue");
  await page.getByRole("button", { name: /^All out/ }).click();
  const checkIns = page.getByRole("button", { name: /^Check in / });
  await expect(checkIns.nth(5)).toBeAttached();
  const out = await checkIns.count();
  const expectReturned = async (count) => {
    await expect(checkIns).toHaveCount(out - count);
    await expectSaved(page);
    await expect(checkIns).toHaveCount(out - count);
  };

  await doubleTap(page, checkIns.first(), () => expect(checkIns).toHaveCount(out - 1));
  await expectReturned(1);
  await checkIns.first().focus();
  await enterTwice(page, { held: false });
  await expectReturned(2);
  await page.keyboard.press("Shift");
  await enterTwice(page, { held: true });
  await expectReturned(3);

  const names = await checkIns.evaluateAll((all) => all.map(({ ariaLabel }) => ariaLabel));
  await button(page, names[0]).click();
  await expect(button(page, names[0])).toBeHidden();
  await button(page, names[1]).click();
  await expectReturned(5);

  // The second tap would land on the dialog's backdrop, and close it.
  await goTo(page, "Pick list");
  await doubleTap(page, button(page, "End hold on North and South"), () =>
    expect(page.getByRole("dialog")).toBeVisible(),
  );
  await expect(page.getByRole("dialog")).toBeVisible();
});

test("Back closes a dialog, which leaves no step in the history however it ends", async ({ visit }) => {
  const page = await tryDemo(await visit(), "the librarian");
  const dialog = page.getByRole("dialog");
  const heading = page.getByRole("heading", { level: 1 });
  const back = () => page.evaluate(() => history.back());

  await goTo(page, "Search");
  await page.getByRole("searchbox").fill("emma");
  await button(page, "Emma").click();
  // The address takes up the search while the sheet is open.
  await page.waitForFunction(() => location.search === "?q=emma" && history.state !== null);
  await back();
  await expect(dialog).toBeHidden();
  await expect(page).toHaveURL("/search?q=emma");

  for (const close of [
    () => button(page, "Close").click(),
    () => page.keyboard.press("Escape"),
    () => page.reload(),
  ]) {
    await button(page, "Emma").click();
    await expect(dialog).toBeVisible();
    await close();
    await expectDialogGone(page);
  }
  await back();
  await expect(page).toHaveURL("/");

  // One dialog leads to a new page, and another takes that page's place.
  await goTo(page, "Staff");
  await openStaffScreen(page, "Members");
  await button(page, "Add a member").click();
  await dialog.getByLabel("Name").fill("Zed");
  await button(page, "Add member").click();
  await expect(heading).toHaveText("Zed");
  await back();
  await expect(heading).toHaveText("Members");
  await page.goForward();
  await expectSaved(page);
  await page.getByRole("button", { name: /^Erase/ }).click();
  await dialog.getByRole("button", { name: /^Erase/ }).click();
  await expect(heading).toHaveText("Members");
  await expectDialogGone(page);
  await page.evaluate(() => history.go(-2));
  await expect(heading).toHaveText("Desk");
});

test("a link that is followed while a dialog leaves the history is not undone by the screen that it leaves", async ({
  visit,
}) => {
  const page = await tryDemo(await visit());
  await goTo(page, "Search");
  await page.getByRole("list", { name: "Books found" }).getByRole("button").first().click();
  await expect(page.getByRole("dialog")).toBeVisible();
  await settled(page);

  // The browser drops the step back, so the link waits for the deadline, and the pause in typing ends first.
  await page.evaluate(() => {
    history.back = () => {};
  });
  await pauseClock(page);
  await page.keyboard.press("Escape");
  await expect(page.locator("dialog")).toHaveCount(0);
  await page.getByRole("searchbox").fill("emma");
  await goTo(page, "Queue");
  await page.clock.runFor(5000);
  await expect(page).toHaveURL("/queue");
  await page.goBack();
  await expect(page).toHaveURL("/search?q=emma");
});
