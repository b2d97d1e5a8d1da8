import { expect, onTestFinished, test, vi } from "vitest";
import { guardLog } from "../../../web/bus/debug-log.ts";
import { AddNote } from "./notes-app.ts";
import { startRig } from "./rig.ts";

async function startLogging(log) {
  const rig = await startRig();
  return { ...rig, phone: await rig.addDevice({ user: "ben", log: guardLog(log) }) };
}

test("the log is told of a failed send with its cause, and not of the command's input", async () => {
  const entries = [];
  const { phone, pass } = await startLogging((...entry) => entries.push(entry));
  phone.goOffline();
  await phone.send(AddNote("a secret"));
  await pass(1000);
  expect(entries).toContainEqual([
    expect.stringMatching(/^Sending failed, and is tried again in \d+ ms\.$/),
    expect.objectContaining({ name: "RequestError", failure: { kind: "network" } }),
  ]);
  expect(JSON.stringify(entries)).not.toContain("a secret");
});

test("a log that throws stops nothing", async () => {
  const shown = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => shown.mockRestore());
  const { phone, notes } = await startLogging(() => {
    throw new Error("A bug in the log.");
  });
  await phone.send(AddNote("sent"));
  expect(await notes()).toEqual(["sent"]);
  expect(shown).toHaveBeenCalledWith(new Error("A bug in the log."));
});
