import { openDesk, openStaffScreen, rows, scan } from "../support/desk-app.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { button, expectDialogGone, expectSaved, test } from "../support/member-app.ts";
import { drawPicture } from "../support/pictures.ts";

test("offline, the desk places a hold and photographs damage; a copy that cannot be found is marked lost", async ({
  newDevice,
  faultProxy,
}) => {
  const desk = await openDesk(newDevice({ baseURL: faultProxy.url }).open("/desk"));
  const dialog = desk.getByRole("dialog");
  await openStaffScreen(desk, "Catalogue");
  await button(desk, "Add a title").click();
  await dialog.getByRole("textbox", { name: "Title", exact: true }).fill("Tide Tables");
  await desk.keyboard.press("Enter");
  await expect(desk.getByText("Nobody is waiting.")).toBeVisible();
  const barcode = await rows(desk, "Copies").locator(".code").innerText();
  const outage = faultProxy.offline();

  await button(desk, "Add a copy").click();
  await scan(desk, "TIDE2");
  await button(desk, "Mark copy TIDE2").click();
  await dialog.getByRole("radio", { name: "Withdrawn" }).check();
  await button(dialog, "Save").click();

  await button(desk, "Place a hold").click();
  await scan(desk, "M005");
  await button(dialog, "Place the hold").click();
  await expect(rows(desk, "In line")).toContainText(["Number 1 in line"]);
  const memberPage = await rows(desk, "In line").getByRole("link").getAttribute("href");

  await button(desk, `Mark copy ${barcode}`).click();
  await dialog.getByRole("radio", { name: "Damaged" }).check();
  await dialog.getByRole("textbox", { name: "Note" }).fill("Water <b>damage</b>");
  const picture = dialog.getByLabel("Picture of the damage");
  await picture.setInputFiles({ name: "notes.jpg", mimeType: "image/jpeg", buffer: Buffer.from("text") });
  await expect(dialog.getByRole("alert")).toContainText("“notes.jpg” cannot be used");
  await picture.setInputFiles(
    await drawPicture(desk, { width: 2048, height: 1024, halves: ["red", "blue"] }),
  );
  await expect(dialog.getByRole("img")).toBeVisible();
  await expectAccessible(desk);
  await button(dialog, "Save").click();
  await expect(rows(desk, "Copies")).toContainText([/Water <b>damage<\/b>.*Damaged/]);
  // The row shows the change at once, and the dialog closes when it is stored.
  await expectDialogGone(desk);

  outage.clear();
  await desk.goto("/catalogue?show=marked");
  await expectSaved(desk);
  await button(desk, `Mark copy ${barcode}`).click();
  await expect(dialog.getByRole("img")).toHaveJSProperty("naturalWidth", 1024);
  await expect(dialog.getByRole("img")).toHaveJSProperty("naturalHeight", 512);
  await dialog.getByRole("radio", { name: "Back in circulation" }).check();
  await button(dialog, "Save").click();

  await openStaffScreen(desk, "Pick list");
  const toFetch = rows(desk, "To fetch").filter({ hasText: "Tide Tables" });
  await expect(toFetch).toContainText("No app or email");
  await scan(desk, "TIDE2");
  await expect(desk.getByText("marked as withdrawn, so it is kept for nobody")).toBeVisible();
  await button(desk, "Cannot find Tide Tables").click();
  await button(dialog, `Mark lost: ${barcode}`).click();
  await expect(toFetch).toHaveCount(0);
  await expectSaved(desk);
  await expectDialogGone(desk);

  await desk.goto(memberPage);
  const waiting = rows(desk, "Waiting for").filter({ hasText: "Tide Tables" });
  await expect(waiting).toContainText("No copy left");
  await waiting.getByRole("button", { name: /out of the line/ }).click();
  await button(dialog, "Take it back").click();
  await expectSaved(desk);
  await expect(waiting).toHaveCount(0);
});
