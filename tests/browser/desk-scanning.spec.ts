import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  borrower,
  latestScans,
  openDesk,
  openStaffScreen,
  rows,
  scan,
  scanWith,
} from "../support/desk-app.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, expectDialogGone, expectSaved, test } from "../support/member-app.ts";
import { expectStored } from "../support/stored-outbox.ts";

/** Scans as soon as `text` appears, before the page's next task. Playwright's keys would come too late. */
function scanOnSightOf(page, text, code) {
  const watch = ({ text, code }) => {
    const observer = new MutationObserver(() => {
      if (!document.body.textContent.includes(text)) return;
      observer.disconnect();
      // Made in advance, so that their timestamps are as close as a scanner's even on a slow page.
      const presses = [...code, "Enter"].map(
        (key) => new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }),
      );
      for (const press of presses) {
        const isTyped = document.activeElement.dispatchEvent(press) && press.key !== "Enter";
        if (isTyped) document.execCommand("insertText", false, press.key);
      }
    });
    observer.observe(document.body, { childList: true, subtree: true });
  };
  return page.evaluate(watch, { text, code });
}

test("a scanner needs no focus, a warning outlasts later scans, and a stray scan presses nothing", async ({
  visit,
}) => {
  const page = await openDesk(visit("/desk"));
  await scan(page, "UNKNOWN-12345");
  await expect(latestScans(page)).toContainText(["Barcode UNKNOWN-12345"]);
  await button(page, "Dismiss: Barcode UNKNOWN-12345").click();

  await page.getByRole("searchbox").fill("half a na");
  await scan(page, "M001", "B001", "B002", "B003");
  await expect(latestScans(page)).toContainText([
    "Already with Demo Member",
    "Not lent. Demo Member has 3 books out",
  ]);
  await button(page, "Lend anyway: Emma").click();
  await expect(borrower(page)).toContainText("4 of 3 out");
  await button(page, "Undo: Emma").click();
  await expect(borrower(page)).toContainText("3 of 3 out");

  await openStaffScreen(page, "Loans");
  await button(page, "Check in The Moonstone").focus();
  await scan(page, "M003");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Sample Reader");
  await expect(rows(page, "On loan")).toContainText(["The Moonstone", "Kidnapped"]);
  await expectSaved(page);
});

test("a screen takes a scan from the instant that it is shown, with a field for it or without", async ({
  visit,
}) => {
  const page = await openDesk(visit("/desk"));
  await scan(page, "M001");
  await expect(borrower(page)).toContainText("Demo Member");

  await scanOnSightOf(page, "days overdue", "M004");
  await openStaffScreen(page, "Loans");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Example Family");

  // A screen is slowest to start on its first showing. The book must go to the member who is sent to the desk.
  await page.reload();
  await scanOnSightOf(page, "Check out", "B002");
  await page.getByRole("link", { name: "Lend", exact: true }).click();
  await expect(latestScans(page)).toContainText(["Lent to Example Family"]);
});

test("a slow scanner's codes never join, are not lost at a Tab and press nothing, and Codabar's letters are dropped", async ({
  visit,
}) => {
  const page = await openDesk(visit("/desk"));
  const slowly = (...codes) => scanWith(page, { msPerKey: 150 }, ...codes);
  await slowly("M004", "9780141439587");
  await expect(page.getByText("Nothing matches “9780141439587”")).toBeVisible();
  await slowly("M005", "B001");
  await expect(latestScans(page)).toContainText(["Lent to Pretend Class"]);
  await scanWith(page, { msPerKey: 150, end: "Tab" }, "M004");
  await expect(borrower(page)).toContainText("Example Family");

  await openStaffScreen(page, "Loans");
  await button(page, "Check in The Moonstone").focus();
  await slowly("M003");
  await expect(rows(page, "On loan")).toContainText(["The Moonstone", "Kidnapped"]);

  await openStaffScreen(page, "Members");
  await button(page, "Add a member").click();
  await page.getByRole("dialog").getByLabel("Name").fill("Zed");
  await page.getByLabel("Card number").focus();
  await slowly("9780141439587", "A21234000123456B");
  await expect(page.getByLabel("Card number")).toHaveValue("21234000123456");
  await button(page, "Add member").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Zed");
  await openStaffScreen(page, "Desk");
  await expect(borrower(page)).toBeVisible();
  await scan(page, "A21234000123456B");
  await expect(borrower(page)).toContainText("Zed");
});

test("a member who was left at the desk does not get the next person's books", async ({ visit }) => {
  const page = await openDesk(visit("/desk"));
  await scan(page, "M004");
  await expect(borrower(page)).toContainText("Example Family");
  await page.clock.setFixedTime(Date.now() + 6 * 60_000);
  await scan(page, "B001");
  await expect(latestScans(page)).toContainText(["Who is borrowing it?"]);
  await expect(borrower(page)).toBeHidden();
});

test("offline, the camera reads a card and a label as we print them", async ({ server, newDevice }) => {
  const film = join(server.folder, "camera.mjpeg");
  const camera = [
    "--use-fake-ui-for-media-stream",
    "--use-fake-device-for-media-stream",
    `--use-file-for-fake-video-capture=${film}`,
  ];
  const device = newDevice({ args: camera, viewport: { width: 800, height: 900 }, deviceScaleFactor: 2 });
  const page = await openDesk(device.open("/desk"));
  await server.stop();

  await page.goto("/catalogue/emma");
  await button(page, "Add a copy").click();
  await button(page, "Add with a new number").click();
  const barcode = await rows(page, "Copies")
    .getByText(/^B\d{10}$/)
    .textContent();
  await expectStored(page, 1);
  await expectDialogGone(page);

  const photograph = async (path, code) => {
    await page.goto(path);
    await page.emulateMedia({ media: "print" });
    const bars = await page.getByRole("img", { name: `Barcode ${code}` }).boundingBox();
    const clip = { x: Math.max(bars.x + bars.width / 2 - 160, 0), y: bars.y - 20, width: 320, height: 120 };
    const picture = await page.screenshot({ type: "jpeg", clip });
    await page.emulateMedia({ media: "screen" });
    return picture;
  };
  const card = await photograph("/labels?member=pretend-class", "M005");
  await page.goto("/catalogue/emma");
  await button(page, "Remove copy B002").click();
  await expect(rows(page, "Copies")).toHaveCount(1);
  await expectStored(page, 2);
  const label = await photograph("/labels?title=emma", barcode);

  await page.goto("/desk");
  writeFileSync(film, card);
  await button(page, "Scan with the camera").click();
  await expect(borrower(page)).toContainText("Pretend Class");
  await expectAccessible(page);
  await button(page, "Stop the camera").click();

  writeFileSync(film, label);
  await page.reload();
  await button(page, "Scan with the camera").click();
  await expect(latestScans(page)).toContainText(["EmmaLent to Pretend Class"]);
  await expect(borrower(page)).toContainText(barcode);
  expect(device.errors).toEqual([]);
});
