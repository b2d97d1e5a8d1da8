import { parse } from "csv-parse/sync";
import { latestScans, openDesk, openStaffScreen, rows, scan } from "../support/desk-app.ts";
import { DESKTOP } from "../support/device.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import {
  test as base,
  button,
  enterDemo,
  expectSaved,
  goTo,
  queueBook,
  syncStatus,
} from "../support/member-app.ts";
import { MovedClock } from "../support/moved-clock.ts";
import { type PushServiceMock, startPushService, stubPush } from "../support/push-service-mock.ts";
import { type SmtpMock, startSmtp } from "../support/smtp-mock.ts";

/** Mid-morning in Auckland, which is still the day before in UTC. */
const on = (day) => `${day}T10:00+12:00`;

const test = base.extend<{ outside: { clock: MovedClock; push: PushServiceMock; mail: SmtpMock } }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  outside: async ({}, use) => {
    const [push, mail] = [await startPushService(), await startSmtp()];
    await use({ clock: new MovedClock(on("2031-09-06")), push, mail });
    await mail.close();
    push.close();
  },
  serverOptions: ({ outside: { clock, push, mail } }, use) =>
    use({ env: { ...clock.env, TZ: "Pacific/Auckland", PUSH_ORIGINS: push.url, SMTP_URL: mail.url } }),
});

const BRITISH = { locale: "en-GB" };

async function scanBooks(desk, books, result) {
  for (const [barcode, title] of Object.entries(books)) {
    await scan(desk, barcode);
    await expect(latestScans(desk).first()).toHaveText(new RegExp(`^${title}.*${result}`));
  }
  await expectSaved(desk);
}

async function lend(desk, card, books) {
  await openStaffScreen(desk, "Desk");
  await button(desk, "Check out").click();
  await scan(desk, card);
  await scanBooks(desk, books, "Lent to");
}

async function takeBack(desk, books, result = "Back from") {
  await openStaffScreen(desk, "Desk");
  await button(desk, "Check in").click();
  await scanBooks(desk, books, result);
}

async function figuresIn(page, table) {
  const lines = await page.getByRole("table", { name: table }).locator("tbody tr").all();
  const cells = await Promise.all(lines.map((line) => line.locator("th, td").allTextContents()));
  return Object.fromEntries(cells.map(([name, count]) => [name, Number(count)]).filter(([, count]) => count));
}

function countBy(loans, keyOf) {
  const counts = {};
  for (const key of loans.map(keyOf)) counts[key] = (counts[key] ?? 0) + 1;
  return counts;
}

test("a library goes through its year", async ({ outside, server, faultProxy, newDevice, visit }) => {
  const { clock, mail } = outside;
  const moveTo = (day) => clock.moveTo(on(day), server);
  const emailAbout = (subject) => mail.next((email) => email.subject === subject);
  const desk = await openDesk(visit("/desk", { ...BRITISH, viewport: DESKTOP }));
  const phone = newDevice(BRITISH);
  const member = await enterDemo(phone);
  const push = await stubPush(member, outside.push);
  const nextPush = async (title) => {
    const message = await push.deliverNext();
    expect(await push.shown()).toContainEqual({ title, body: message.body });
    return message.body;
  };
  await clock.carry(desk.context());
  await clock.carry(phone.context);

  await test.step("September: loans fall due after the closed days", async () => {
    await takeBack(desk, { B003: "Persuasion", B043: "The Time Machine" });
    await goTo(member, "Account");
    await button(member, "Turn on notifications").click();
    await expect(button(member, "Turn off notifications")).toBeVisible();

    await desk.goto("/members/cedar-pupil");
    await button(desk, "Edit").click();
    await desk.getByRole("dialog").getByRole("textbox", { name: "Email" }).fill("cedar@example.org");
    await desk.keyboard.press("Enter");
    await expect(desk.getByText("cedar@example.org")).toBeVisible();

    await openStaffScreen(desk, "Settings");
    await desk.getByRole("checkbox", { name: "Sunday" }).check();
    await button(desk, "Save settings").click();
    await button(desk, "New closure").click();
    await desk.getByRole("dialog").getByLabel("Name").fill("Spring holidays");
    await desk.getByLabel("First day").fill("2031-09-27");
    await desk.getByLabel("Last day").fill("2031-10-04");
    await button(desk, "Save closure").click();
    await expect(desk.getByText("Spring holidays")).toBeVisible();

    // Three weeks on is the first day of the holidays, and the day after them is a Sunday.
    await lend(desk, "P003", { B002: "Emma" });
    await expect(latestScans(desk).first()).toContainText("6 Oct");
    await lend(desk, "M001", { B026: "Dracula" });
    await queueBook(member, "Emma");
    await expect(rows(member, "Books found")).toContainText(["Out, due 6 Oct"]);
    await goTo(member, "Queue");
    await expect(rows(member, "My queue")).toContainText(["First in line"]);
    await expectSaved(member);
  });

  await test.step("October: reminders go by push and by email", async () => {
    await moveTo("2031-10-04");
    expect(await nextPush("A book is due back soon")).toContain("“Dracula” is due back on 6 October");
    const reminder = await emailAbout("Cedar Pupil: a book is due soon");
    expect(reminder).toMatchObject({
      to: ["cedar@example.org"],
      text: expect.stringMatching(/Emma.*6 October/),
    });

    await moveTo("2031-10-09");
    expect(await nextPush("A book is overdue")).toContain("“Dracula”");
    await goTo(member, "Home");
    await expect(member.getByRole("heading", { level: 2 }).first()).toHaveText("Overdue");
    await expect(rows(member, "Overdue")).toContainText([/Dracula.*3 days overdue/]);
  });

  await test.step("October: the book that someone waits for is lost", async () => {
    await openStaffScreen(desk, "Loans");
    await desk.getByRole("searchbox", { name: "Search overdue loans" }).fill("cedar");
    await expect(rows(desk, "Overdue loans")).toContainText([
      "Year 5",
      "Cedar Pupil",
      /Emma.*3 days overdue/,
    ]);
    expect((await emailAbout("Cedar Pupil: a book is overdue")).text).toContain("“Emma”");
    await button(desk, "Lost or damaged: Emma").click();
    await desk.getByRole("radio", { name: /^Lost/ }).check();
    await button(desk, "Save").click();
    await expect(desk.getByText("No overdue book matches")).toBeVisible();
    await expect(member.getByText("The library has no copy of “Emma” left to lend")).toBeVisible();
    await takeBack(desk, { B026: "Dracula" });
  });

  await test.step("February: it turns up, and goes to the member who waited", async () => {
    await moveTo("2032-02-10");
    await takeBack(desk, { B002: "Emma" }, "[Ff]ound");
    await openStaffScreen(desk, "Pick list");
    await button(desk, "Fetched Emma").click();
    expect(await nextPush("A book is ready to collect")).toContain("“Emma” is waiting at the desk");
    await expect(rows(member, "Ready to collect")).toContainText([/Emma.*Collect by 17 Feb/]);
    await expectAccessible(member);
    await lend(desk, "M001", { B002: "Emma" });
    await lend(desk, "P008", { B026: "Dracula", B066: "Hamlet" });
    await phone.quit();
  });

  await test.step("July: two phones take stock offline while the desk lends", async () => {
    await moveTo("2032-07-01");
    await takeBack(desk, { B002: "Emma", B026: "Dracula" });
    const counters = [];
    for (const shelf of ["Plays", "Poetry"]) {
      const page = await openDesk(visit(`${faultProxy.url}/desk`));
      await clock.carry(page.context());
      await openStaffScreen(page, "Stocktake");
      await expect(button(page, "Start counting")).toBeVisible();
      counters.push({ page, shelf });
    }
    const outage = faultProxy.offline();
    // The Tempest is lent before anyone reaches it, and A Doll's House after it was scanned. Gitanjali is gone.
    await lend(desk, "P012", { B067: "The Tempest" });
    const onShelf = {
      Plays: ["B028", "C028", "B064", "C064", "B065", "B066", "C067"],
      Poetry: ["B018", "B055", "C055", "B087", "B089", "B002"],
    };
    for (const { page, shelf } of counters) {
      await button(page, "Start counting").click();
      await button(page, shelf).click();
      for (const code of onShelf[shelf]) await scan(page, code);
      await expect(syncStatus(page)).toContainText(`${onShelf[shelf].length + 1} changes waiting`);
    }
    await lend(desk, "P013", { B065: "A Doll's House" });
    outage.clear();
    for (const { page } of counters) {
      await page.reload();
      await expectSaved(page);
    }

    await openStaffScreen(desk, "Stocktake");
    await button(desk, "The list").click();
    await expect(rows(desk, "Missing")).toHaveText([/Gitanjali.*B088/, /Gitanjali.*C088/]);
    await expect(rows(desk, "Misplaced")).toHaveText([/Emma/]);
    await expect(rows(desk, "On the shelf, but recorded as out")).toHaveText([/Hamlet/]);
    for (const { page } of counters) await page.context().close();
  });

  await test.step("September: the year's report equals a count of the loans export", async () => {
    await moveTo("2032-09-06");
    await openStaffScreen(desk, "Reports");
    await desk.getByLabel("Period").selectOption("Between two days");
    // From the first day of a month of the demo's past, so that the count is not a handful.
    await desk.getByLabel("First day").fill("2031-06-01");
    await desk.getByLabel("Last day").fill("2032-07-01");
    await button(desk, "Show report").click();
    await expect(desk.getByRole("heading", { name: /2031.*1 July? 2032/ })).toBeVisible();
    await button(desk, "Show as a table").click();

    const exported = await (await desk.request.get("/api/export/loans.csv")).text();
    const all = parse(exported, { columns: true, bom: true });
    const loans = all.filter(({ Lent }) => Lent >= "2031-06-01" && Lent <= "2032-07-01");
    expect(loans.length).toBeGreaterThan(30);
    expect(loans.length).toBeLessThan(all.length);
    const monthOf = ({ Lent }) =>
      new Date(Lent).toLocaleDateString("en-GB", { month: "long", year: "numeric", timeZone: "UTC" });
    expect(countBy(loans, monthOf)).toMatchObject({ "February 2032": 3, "July 2032": 2 });
    expect(await figuresIn(desk, "Loans by month")).toEqual(countBy(loans, monthOf));
    expect(await figuresIn(desk, "Loans by group")).toEqual(
      countBy(loans, (loan) => loan["Group (when lent)"] || "No group"),
    );
    for (const [table, column] of [
      ["Most borrowed", "Title ID"],
      ["Active members", "Card"],
    ]) {
      const topTen = Object.values(countBy(loans, (loan) => loan[column]))
        .sort((a, b) => b - a)
        .slice(0, 10);
      const others = loans.length - topTen.reduce((sum, count) => sum + count);
      expect(Object.values(await figuresIn(desk, table)), table).toEqual([...topTen, others]);
    }
  });
  expect(phone.errors).toEqual([]);
});
