import { ACCOUNT_ROUTES } from "../../shared/library/accounts.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import {
  button,
  confirmSignOut,
  expectSaved,
  expectStartScreen,
  fillNewAccount,
  goTo,
  queueBook,
  queueTitles,
  signIn,
  signUp,
  syncStatus,
  test,
} from "../support/member-app.ts";

test("a member signs up, out and in again, and a wrong password is explained", async ({ visit }) => {
  const page = await visit();
  await signUp(page, "Ada");
  await expect(page.getByRole("heading", { level: 1 })).toContainText("Ada");
  await expect(page.getByRole("link", { name: "Settings" })).toBeHidden();
  await page.goto("/settings");
  await expect(page.getByText("Your account cannot open this page")).toBeVisible();

  await goTo(page, "Account");
  await button(page, "Change password").click();
  await expect(page.getByLabel("Current password")).toBeFocused();
  await button(page, "Close").click();
  await button(page, "Sign out").click();
  await signIn(page, "Ada", "not her password");
  await expect(page.getByRole("alert")).toContainText(/password/i);
  await signIn(page, "Ada");
  await expectStartScreen(page);
});

test("an expired sign-in pauses the outbox, asks, and resumes", async ({ faultProxy, visit }) => {
  const page = await visit("/", { baseURL: faultProxy.url });
  await signUp(page, "Ada");
  await goTo(page, "Search");
  await expect(page.getByText("works offline")).toBeVisible();
  await page.context().clearCookies();

  await queueBook(page, "Emma");
  await expect(page.getByText("Your sign-in has expired")).toBeVisible();
  await page.goto("/queue");
  await expect(queueTitles(page)).toHaveText(["Emma"]);
  await expect(syncStatus(page)).toContainText(/1 change waiting.*Paused/);

  await button(page, "Sign in again").click();
  await expectAccessible(page);

  // The form outlasts a change in the connection, with what has been typed.
  await page.getByLabel("Password").fill("half a pass");
  const outage = faultProxy.offline();
  await page.evaluate(() => dispatchEvent(new Event("online")));
  await expect(page.locator(".masthead")).toContainText("Offline");
  await expect(page.getByLabel("Password")).toHaveValue("half a pass");
  outage.clear();

  await signIn(page, "Ada");
  await expect(page.getByRole("dialog")).toBeHidden();
  await expectSaved(page);
  await expect(page.getByText("Your sign-in has expired")).toBeHidden();
  await expect(queueTitles(page)).toHaveText(["Emma"]);
});

test("on a shared device, unsent work is warned of, hidden from the next user, and sent as its owner", async ({
  faultProxy,
  visit,
}) => {
  const page = await visit("/", { baseURL: faultProxy.url });
  await signUp(page, "Ada");
  const otherTab = await page.context().newPage();
  await otherTab.goto("/search");
  await expect(otherTab.getByText("works offline")).toBeVisible();
  const outage = faultProxy.offline();
  await queueBook(page, "Emma");

  await goTo(page, "Account");
  await button(page, "Add an address").click();
  await page.getByLabel("Street").fill("Ada's street");
  await button(page, "Sign out").click();
  await expect(page.getByRole("dialog", { name: "1 change not sent yet" })).toBeVisible();
  await confirmSignOut(page);
  await expect(otherTab.getByRole("heading", { name: "Welcome" })).toBeVisible();

  // The server has not heard of the sign-out, so the cookie is still good. It must not let anyone in.
  outage.clear();
  await page.reload();
  await expect
    .poll(async () => (await page.request.get(ACCOUNT_ROUTES.me.path)).json())
    .toEqual({ user: null });
  await signUp(page, "Ben");
  await expect(page.getByText("0 books in your queue")).toBeVisible();
  await expectSaved(page);
  await goTo(page, "Account");
  await expect(button(page, "Add an address")).toBeVisible();
  const answered = faultProxy.requests.filter(({ response }) => response);
  const firstSend = answered.findIndex(({ body }) => body.includes("AddBookToQueue"));
  expect(answered.slice(firstSend).map(({ path }) => path)).toContain(ACCOUNT_ROUTES.signUp.path);

  await button(page, "Sign out").click();
  await signIn(page, "Ada");
  await goTo(page, "Queue");
  await expect(queueTitles(page)).toHaveText(["Emma"]);
  await expectSaved(page);
});

test.describe("a real library", () => {
  test.use({ serverOptions: { demo: false } });

  test("its first librarian, an invited volunteer and a new password each come by a link that works once", async ({
    server,
    visit,
  }) => {
    const [firstLink] = await server.waitForOutput(/http\S+\/join#[\w-]+/);
    const page = await visit("/", { timezoneId: "Asia/Tokyo" });
    await expect(page.getByText("This library has no librarian yet")).toBeVisible();
    await expect(button(page, "Try as the librarian")).toBeHidden();
    const post = async (path: string, data: object) =>
      (await page.request.post(path, { data, headers: { origin: server.url } })).json();

    await page.goto(firstLink);
    await expect(page.getByRole("heading", { name: "Open your library" })).toBeVisible();
    await expectAccessible(page);
    await page.getByLabel("What is your library called?").fill("Hill School");
    await fillNewAccount(page, "Ada");
    await expect(page.getByText("Your library has no books yet")).toBeVisible();
    await page.request.post("/api/import", { data: "Title\nEmma", headers: { origin: server.url } });
    await expect(page.getByText("You are the only member so far")).toBeVisible();
    await goTo(page, "Settings");
    await expect(page.getByRole("textbox", { name: /name/i })).toHaveValue("Hill School");
    await expect(page.getByLabel("Time zone")).toHaveValue("Asia/Tokyo");
    await page.goto("/members");
    await expect(page.getByRole("link", { name: "Import a list of members" })).toBeVisible();
    const { user } = await (await page.request.get(ACCOUNT_ROUTES.me.path)).json();
    const invitation = await post(ACCOUNT_ROUTES.invite.path, { role: "volunteer" });
    const reset = await post(ACCOUNT_ROUTES.createResetLink.path, { memberId: user.id });

    await page.goto(firstLink);
    await expect(page.getByText("This link does not work")).toBeVisible();

    await page.goto(invitation.url);
    await expect(page.getByText("to join as a volunteer")).toBeVisible();
    await fillNewAccount(page, "Ben");
    await expect(page.getByRole("heading", { level: 1 })).toContainText("Ben");

    await page.goto(reset.url);
    await page.getByLabel("New password").fill("short");
    await button(page, "Set password").click();
    await expect(page.getByRole("alert")).toContainText("at least 8");
    await expectAccessible(page);
    await page.getByLabel("New password").fill("a brand new password");
    await button(page, "Set password").click();
    await expect(page.getByRole("heading", { level: 1 })).toContainText("Ada");
  });
});
