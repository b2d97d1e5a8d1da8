// What a tab works out for a new batch, and what storing and sending it costs.
import { expect, test } from "vitest";
import { command, LIMITS, predict, predictAll } from "../../../shared/bus/index.ts";
import { SIZES } from "../../../shared/bus/sizes.ts";
import { prepareBatch } from "../../../web/bus/client/tracked-batch.ts";
import { storeHandover } from "../../../web/bus/hosting/store-handover.ts";
import { newAccount, newState } from "../../../web/bus/storage/state.ts";
import { AddNote, MyNotes } from "./notes-app.ts";

function prepare(declared, commands) {
  const declarations = new Map(declared.map((one) => [one.name, one]));
  return prepareBatch(declarations, commands, "ann", { id: "batch", sentAt: 0 });
}

test("a batch names what it affects once, and keeps every prediction", () => {
  const same = (response) => response;
  const Touch = command("Touch", {
    affects: () => [predict(MyNotes(), same), predictAll(MyNotes, same), MyNotes()],
  });
  const { record, predictions } = prepare([Touch], [Touch(), Touch()]);
  expect(record.affects).toEqual([
    { key: MyNotes().key, name: "MyNotes", version: 1 },
    { key: "MyNotes", name: "MyNotes", everyVariant: true },
  ]);
  expect(predictions).toHaveLength(4);
});

test("a batch is measured in bytes, even where each character takes three", () => {
  const withEuros = (count) => () => prepare([AddNote], [AddNote("€".repeat(count))]);
  const most = Math.floor(LIMITS.batchBytes / 3);
  expect(withEuros(most)).toThrow(`${LIMITS.batchBytes} bytes`);
  expect(withEuros(most - 30)).not.toThrow();
});

test.each(["creates", "needs"])("what only a batch's last command %s is noted", (list) => {
  const Named = command("Named", { [list]: () => ["job/1"] });
  expect(prepare([AddNote, Named], [AddNote("first"), Named()]).record[list]).toEqual(["job/1"]);
});

test("a send's write does not wait for the hashes, and still passes them on", async () => {
  let giveEntry: (entry: unknown) => void;
  const entry = new Promise((resolve) => {
    giveEntry = resolve;
  });
  const written = [];
  const writer = {
    get: async (table) => (table === "entry" ? entry : undefined),
    put: (table) => written.push(table),
  };
  const state = { ...newState("device"), account: newAccount("ann", "client"), lastHandovers: [["tab", 1]] };
  const update = { writer, state, sizes: SIZES, addedRuns: [] };
  const action = { kind: "send", batches: [prepare([AddNote], [AddNote("milk")]).record] };
  const call = { tab: "tab", handover: { number: 2, user: "ann", action } };

  await storeHandover((_, work) => work(update), call, Math.random);
  expect([written, update.hashes]).toEqual([["log"], undefined]);
  giveEntry({ key: MyNotes().key, cursor: "", hash: "known" });
  await new Promise(setImmediate);
  expect(update.hashes).toEqual(new Map([[MyNotes().key, "known"]]));
});
