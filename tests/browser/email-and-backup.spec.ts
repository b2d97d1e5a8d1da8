import { join } from "node:path";
import { expect, expectAccessible } from "../support/fixtures.ts";
import { test as base, button, emailOf, fillNewAccount, PASSWORD } from "../support/member-app.ts";
import { type SmtpMock, startSmtp } from "../support/smtp-mock.ts";

const test = base.extend<{ mail: SmtpMock }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  mail: async ({}, use) => {
    const mail = await startSmtp();
    await use(mail);
    await mail.close();
  },
  serverOptions: ({ mail }, use) => use({ demo: false, env: { SMTP_URL: mail.url } }),
});

test("a librarian who forgot their password gets in by email, and downloads a backup that is whole or not saved", async ({
  visit,
  server,
  mail,
}) => {
  const [firstLink] = await server.waitForOutput(/http\S+\/join#\S+/);
  const founder = await visit(firstLink);
  await fillNewAccount(founder, "Lib");
  await expect(founder.getByRole("status", { name: "Sync status" })).toBeVisible();

  const page = await visit("/", { serviceWorkers: "block" });
  await page.getByLabel("Email or card number").fill(emailOf("Lib"));
  await button(page, "Forgot your password?").click();
  await button(page, "Email me a link").click();
  await expect(page.getByRole("alert")).toContainText("Look in your email");
  await expectAccessible(page);
  const { links } = await mail.next();
  await page.goto(links[0]);
  await page.getByLabel("New password").fill(`new ${PASSWORD}`);
  await button(page, "Set password").click();
  await expect(page.getByRole("status", { name: "Sync status" })).toBeVisible();

  await page.goto("/operations");
  await page.route("**/api/operator/backup", (route) => route.abort(), { times: 1 });
  await button(page, "Download a backup").click();
  await expect(page.getByRole("alert")).toContainText("nothing was saved");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    button(page, "Download a backup").click(),
  ]);
  const file = join(server.folder, download.suggestedFilename());
  await download.saveAs(file);
  expect(await server.json("restore", file, "--check")).toMatchObject({ rows: { members: 1 } });
  expect(server.output).not.toMatch(/@example|ss%2Fword|reset-password#/);
});
