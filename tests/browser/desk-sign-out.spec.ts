import type { Page } from "@playwright/test";
import { ACCOUNT_ROUTES } from "../../shared/library/accounts.ts";
import { OPERATOR_ROUTES } from "../../shared/library/operator.ts";
import { openDesk, rows, scan } from "../support/desk-app.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import {
  button,
  confirmSignOut,
  expectSaved,
  goTo,
  queueBook,
  syncStatus,
  test,
  tryDemo,
} from "../support/member-app.ts";

async function signOutAnyway(page: Page): Promise<void> {
  await goTo(page, "Account");
  await button(page, "Sign out").click();
  await confirmSignOut(page);
}

test("loans made before an offline sign-out arrive by themselves, and work that cannot is shown to everyone", async ({
  faultProxy,
  visit,
}) => {
  const desk = await openDesk(visit("/desk", { baseURL: faultProxy.url }));
  const countReported = async (): Promise<number> =>
    (await (await desk.request.get(OPERATOR_ROUTES.report.path)).json()).leftWork.length;
  let outage = faultProxy.offline();
  await scan(desk, "M005", "B010", "B011");
  await expect(syncStatus(desk)).toContainText("2 changes waiting");
  await signOutAnyway(desk);
  const notice = desk.getByText("2 changes waiting, left by Demo Librarian");
  await expect(notice).toBeVisible();
  await expectAccessible(desk);

  // Nobody signs in. The session outlasts a refused send, and ends only once the loans have gone.
  faultProxy.requests.length = 0;
  faultProxy.respond("/bus/v1/send", { status: 503 }, 1);
  outage.clear();
  await desk.reload();
  await expect
    .poll(async () => (await desk.request.get(ACCOUNT_ROUTES.me.path)).json())
    .toEqual({ user: null });
  await expect(notice).toBeHidden();
  const answered = faultProxy.requests.filter(({ path, response }) => path.startsWith("/bus/") && response);
  expect(answered.map(({ body, response }) => [JSON.parse(body), JSON.parse(response)])).toMatchObject([
    [
      { user: "demo-librarian", queries: [] },
      { outcomes: [{ outcome: { status: "accepted" } }, { outcome: { status: "accepted" } }] },
    ],
  ]);

  // A member's session is gone before their change can go.
  await tryDemo(desk);
  await expectSaved(desk);
  await goTo(desk, "Search");
  await desk.getByRole("searchbox").fill("Jane Eyre");
  await expect(button(desk, "Add Jane Eyre to queue")).toBeVisible();
  outage = faultProxy.offline();
  await queueBook(desk, "Jane Eyre");
  await signOutAnyway(desk);
  await expect(desk.getByText("1 change waiting, left by someone who signed out")).toBeVisible();
  await desk.context().clearCookies();
  outage.clear();
  await tryDemo(desk, "the librarian");
  await expect(syncStatus(desk)).toContainText("1 change waiting left by Demo Member");
  await expect.poll(countReported).toBe(1);
  await desk.goto("/operations");
  await expect(rows(desk, "Left on devices")).toContainText([/Demo Member: 1 change waiting.*Chrome/]);
  await expectAccessible(desk);

  await goTo(desk, "1 change waiting");
  await button(desk, "Discard what Demo Member left").click();
  await button(desk.getByRole("dialog"), "Discard").click();
  await expectSaved(desk);
  await expect.poll(countReported).toBe(0);
});
