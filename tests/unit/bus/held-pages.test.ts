// A change to collections shows all at once, and what it removes leaves the disk.
import { expect, test } from "vitest";
import { recordAnswers, responsesIn } from "./rig.ts";
import { openSlowTab } from "./slow-tab.ts";
import {
  Append,
  Labels,
  recordTogether,
  rewriteAsReleased,
  startTeams,
  Tasks,
  task,
  tasks,
} from "./teams-rig.ts";

async function startWithBoth(sizes = {}) {
  const rig = await startTeams({ rowsPerPage: 2, ...sizes });
  await rig.write({ tasks: tasks(5), labels: tasks(5, "label") });
  await rig.phone.read(Tasks);
  await rig.phone.read(Labels);
  const lives = [Tasks, Labels].map((one) => rig.phone.client.collection(one));
  const sizesShown = recordTogether(lives, () => lives.map((live) => live.get().rows.size).join(" "));
  // The tab then has time to show each page, if it may.
  rig.phone.intercept(() => ({ responseDelayMs: 100 }));
  return { ...rig, lives, sizesShown };
}

test("a change that spans pages and collections shows at once, also across a restart", async () => {
  const { phone, write, pass, sizesShown } = await startWithBoth();
  await write({ tasks: tasks(7, "blue"), labels: [task("extra")] });
  await pass(2000);
  expect(sizesShown).toEqual(["5 5", "12 6"]);

  await write({ tasks: tasks(16, "blue"), labels: ["extra"] });
  await pass(250);
  expect(phone.disk.peek("entry", "Labels").held).toBeDefined();
  phone.goOffline();
  await phone.restart();
  expect([(await phone.read(Tasks)).size, (await phone.read(Labels)).size]).toEqual([12, 6]);
  await phone.goOnline();
  await pass(2000);
  expect([(await phone.read(Tasks)).size, (await phone.read(Labels)).size]).toEqual([21, 5]);
});

test("a prediction stays, once, while the page that includes it is held", async () => {
  const { phone, write, pass, lives } = await startWithBoth();
  const endings = recordTogether(lives, () => lives[0].get().rows.get("red0").text.slice(200));
  await write({ labels: tasks(20, "more") });
  await phone.client.send(Append({ id: "red0", team: "red", more: "!" }));
  await pass(500);
  expect(phone.client.status.get().waiting).toBe(0);
  expect([...lives[0].get().predicted]).toEqual(["red0"]);
  await pass(2000);
  expect(endings).toEqual(["", "!"]);
  expect(lives[0].get().predicted.size).toBe(0);
});

test("a fresh start shows the old rows until the new are whole, under new page numbers", async () => {
  const { phone, write, edit, pass, sizesShown, onDisk, stored } = await startWithBoth();
  phone.goOffline();
  await write({ labels: ["label0", ...tasks(4, "more")] });
  await edit(async (writer) =>
    writer.put("entry", "Labels", { ...(await writer.get("entry", "Labels")), cursor: "?" }),
  );
  phone.device.setOnline(true);
  await pass(350);
  const lastHeld = phone.disk.peek("entry", "Labels").held.last;
  await pass(2000);
  expect(sizesShown).toEqual(["5 5", "5 8"]);
  expect(await onDisk()).not.toContain("<label0>");
  expect((await stored("pages Labels"))[0].number).toBeGreaterThan(lastHeld + 2);
});

test("a first download shows as it comes, and holds up no other collection", async () => {
  const { phone, write, pass } = await startTeams({ rowsPerPage: 2 });
  await write({ tasks: tasks(20) });
  await phone.read(Labels);
  phone.intercept(() => ({ responseDelayMs: 100 }));
  const downloading = phone.client.collection(Tasks);
  downloading.subscribe(() => {});
  await write({ labels: [task("extra")] });
  await pass(450);
  expect(phone.client.collection(Labels).get().rows.size).toBe(1);
  expect(downloading.get().complete).toBe(false);
  expect(downloading.get().rows.size).toBeGreaterThan(0);
});

test("a first download shows its rows, but is not complete ahead of a change that is held", async () => {
  const { phone, write, pass } = await startTeams({ rowsPerPage: 2 });
  await phone.read(Labels);
  phone.intercept(() => ({ responseDelayMs: 100 }));
  await write({ tasks: [task("red0")], labels: tasks(20, "label") });
  await pass(150);
  const [downloading, labels] = [Tasks, Labels].map((one) => phone.client.collection(one));
  const shown = () => [downloading.get().rows.size, downloading.get().complete, labels.get().rows.size];
  downloading.subscribe(() => {});
  await pass(400);
  expect(shown()).toEqual([1, false, 0]);
  await pass(2000);
  expect(shown()).toEqual([1, true, 20]);
});

test.each(["fails", "is refused by a proxy", "is forgotten"])(
  "a collection that %s in the middle of a change holds up no other",
  async (what) => {
    const { phone, write, broken, pass, visit } = await startTeams({ rowsPerPage: 2 });
    await visit(Labels);
    await phone.read(Tasks);
    let isRefused = false;
    phone.intercept(({ watched }) =>
      isRefused && watched?.some(({ key }) => key === "Labels")
        ? { proxyAnswer: { status: 400, body: "" } }
        : { responseDelayMs: 100 },
    );
    await write({ tasks: [task("red0")], labels: tasks(40, "label") });
    await pass(350);
    expect(phone.client.collection(Tasks).get().rows.size).toBe(0);
    if (what === "fails") broken.add("labels");
    else if (what === "is forgotten") await phone.client.forget(Labels);
    else isRefused = true;
    await pass(1000);
    expect(phone.client.collection(Tasks).get().rows.size).toBe(1);
    phone.goOffline();
    phone.client.collection(Labels).subscribe(() => {});
    await pass(100);
    expect(phone.client.collection(Labels).get().rows.size).toBe(0);
  },
);

test("every version of a removed row leaves the disk, and no page without one is touched", async () => {
  const { phone, write, edit, pass, onDisk, stored, lives } = await startWithBoth();
  await write({ labels: [task("label0", "label", "<label0> again")] });
  await pass(1000);
  // To read this page would drop the collection as damaged.
  const other = (await stored("pages Labels")).find(({ rows }) => rows.includes("<label3>"));
  await edit((writer) => writer.put("pages Labels", other.number, { ...other, rows: "unread" }));
  await write({ labels: ["label0"] });
  await pass(1000);
  expect(await onDisk()).not.toContain("<label0>");
  expect(await onDisk()).toContain("<label1>");
  expect(phone.disk.peek("pages Labels", other.number).rows).toBe("unread");
  expect(lives[1].get().rows.size).toBe(4);
});

test("a row that is removed and put back within one held change stays", async () => {
  const { phone, write, pass } = await startWithBoth();
  await write({ labels: ["label0"], tasks: tasks(20, "blue") });
  await pass(350);
  await write({ labels: [task("label0", "label", "back")] });
  await pass(3000);
  phone.goOffline();
  await phone.restart();
  expect((await phone.read(Labels)).get("label0").text).toBe("back");
});

test("a removed row leaves pages that the release stored", async () => {
  const rig = await startWithBoth();
  await rewriteAsReleased(rig);
  await rig.write({ labels: ["label0"] });
  await rig.pass(1000);
  expect(await rig.onDisk()).not.toContain("<label0>");
  expect(rig.sizesShown).toEqual(["5 5", "5 4"]);
});

test("a collection with a damaged page is downloaded again, and stops no other", async () => {
  const { write, edit, pass, stored, sizesShown } = await startWithBoth();
  const page = (await stored("pages Labels")).find(({ rows }) => rows.includes("<label0>"));
  await edit((writer) => writer.put("pages Labels", page.number, { ...page, rows: "[[" }));
  await write({ labels: ["label0"], tasks: ["red0"] });
  await pass(2000);
  expect(sizesShown.at(-1)).toBe("4 4");
});

test("small changes are merged with no rewriting of the rest, and a tab that lags misses none", async () => {
  const { phone, write, pass, stored } = await startTeams({ rowsPerPage: 10, sparePages: 4 });
  await write({ labels: tasks(40, "label") });
  await phone.read(Labels);
  const slow = openSlowTab(phone);
  const lagging = slow.client.collection(Labels);
  lagging.subscribe(() => {});
  await pass(1000);
  const untouched = (await stored("pages Labels")).slice(0, 3);

  for (let turn = 0; turn < 24; turn++) {
    if (turn === 2) slow.hold();
    await write({ labels: [turn === 5 ? "label9" : task(`more${turn % 7}`, "label", `${turn}`)] });
    await pass(100);
  }
  slow.release();
  await pass(1000);
  const pages = await stored("pages Labels");
  expect(pages).toEqual(expect.arrayContaining(untouched.filter(({ rows }) => !rows.includes("<label9>"))));
  expect(pages.length).toBeLessThan(12);
  expect((await stored("keys Labels")).length).toBe(pages.length);

  const { rows } = lagging.get();
  expect([rows.size, rows.has("label9"), rows.get("more2").text]).toEqual([46, false, "23"]);
  phone.goOffline();
  await phone.restart();
  expect(await phone.read(Labels)).toEqual(rows);
});

test("large changes are compacted by their size, into pages of a bounded size", async () => {
  const { write, pass, stored } = await startWithBoth({ rowsPerPage: 100, bytesPerPage: 600 });
  for (let turn = 0; turn < 40; turn++) {
    await write({ labels: [task("label0")] });
    await pass(300);
  }
  const lengths = (await stored("pages Labels")).map(({ rows }) => rows.length);
  expect(Math.max(...lengths)).toBeLessThan(650);
  expect(lengths.reduce((sum, length) => sum + length)).toBeLessThan(4000);
});

test.each(["this version", "the release"])(
  "a collection stored by %s stays in sync off screen",
  async (by) => {
    const rig = await startTeams();
    const { phone, write, pass, visit, onDisk } = rig;
    await visit(Labels);
    if (by === "the release") await rewriteAsReleased(rig);
    await phone.restart();
    await write({ labels: [task("later")] });
    await pass(1000);
    expect(await onDisk()).toContain("<later>");

    await phone.client.forget(Labels);
    const answers = recordAnswers(phone);
    await write({ labels: [task("too late")] });
    await pass(60_000);
    expect(responsesIn(...answers)).toEqual([]);
    expect(await onDisk()).not.toContain("<later>");
    expect(await rig.stored("keys Labels")).toEqual([]);
  },
);

test("a first page that is on its way does not bring back a collection that has been let go", async () => {
  const { phone, write, pass } = await startTeams();
  await write({ labels: [task("one")] });
  phone.intercept(() => ({ responseDelayMs: 500 }));
  const leave = phone.client.collection(Labels).subscribe(() => {});
  await pass(100);
  leave();
  await phone.client.forget(Labels);
  await pass(5000);
  expect(phone.disk.peek("entry", "Labels")).toBeUndefined();
});

/** Gives a tab that is behind with the pages of a first download, and one of the rows that it shows. */
async function startBehind() {
  const rig = await startTeams({ rowsPerPage: 1, pagesPerRead: 1 });
  const { phone, write, pass } = rig;
  await write({ tasks: tasks(20) });
  phone.intercept(() => ({ responseDelayMs: 100 }));
  const slow = openSlowTab(phone);
  const live = slow.client.collection(Tasks);
  live.subscribe(() => {});
  await pass(350);
  const [id] = live.get().rows.keys();
  slow.hold();
  await pass(500);
  slow.release();
  slow.afterRead = slow.hold;
  await pass(1);
  return { ...rig, slow, live, id, ending: () => live.get().rows.get(id).text.slice(200) };
}

test("a change shows at once, and once, while its tab is behind with the pages of a first download", async () => {
  const { slow, live, id, ending, pass } = await startBehind();
  slow.client.send(Append({ id, team: "red", more: "!" }));
  await pass(1);
  expect(ending()).toBe("!");
  slow.release();
  await pass(5000);
  expect([ending(), live.get().complete]).toEqual(["!", true]);
});

test("a change that is refused and retried shows once while its tab is behind with a first download", async () => {
  const { slow, id, ending, pass } = await startBehind();
  const readOnePage = async () => {
    slow.release();
    slow.afterRead = slow.hold;
    await pass(1);
  };
  const sending = slow.client.send(Append({ id, team: "green", more: "!" }));
  await pass(500);
  await readOnePage();
  slow.client.retry((await sending).id);
  await pass(1);
  await readOnePage();
  expect(ending()).toBe("!");
});
