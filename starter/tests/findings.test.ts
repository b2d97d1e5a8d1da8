import { createTestBus } from "alexandria-bus/testing";
import { expect, onTestFinished, test } from "vitest";
import { createTables } from "../server/database.ts";
import { files, handlers } from "../server/handlers.ts";
import * as messages from "../shared/messages.ts";
import { ClaimFinding, Findings, JoinTeam, ReportFinding } from "../shared/messages.ts";

async function startWithOneFinding() {
  const bus = await createTestBus({ messages, handlers, files, migrate: createTables });
  onTestFinished(bus.close);
  const ann = await bus.addDevice({ id: "Ann" });
  const ben = await bus.addDevice({ id: "Ben" });
  await ann.send(ReportFinding({ id: "rail", text: "Loose handrail" }));
  expect((await ben.read(Findings)).get("rail")).toMatchObject({ number: 1, text: "Loose handrail" });
  return { bus, ann, ben };
}

test("a claim made offline is rejected if someone else got there first", async () => {
  const { ann, ben } = await startWithOneFinding();
  ben.goOffline();
  const claim = await ben.send(ClaimFinding({ id: "rail" }));
  expect((await ben.read(Findings)).get("rail")?.owner).toBe("Ben");

  await ann.send(ClaimFinding({ id: "rail" }));
  await ben.goOnline();
  expect(await claim.outcome).toMatchObject({ status: "rejected" });
  expect((await ben.read(Findings)).get("rail")?.owner).toBe("Ann");
});

test("someone who changes team can neither read nor claim the old team's findings", async () => {
  const { ann, ben } = await startWithOneFinding();
  await ben.send(JoinTeam({ team: "South" }));
  await ben.send(ReportFinding({ id: "step", text: "Cracked step" }));
  expect([...(await ann.read(Findings)).keys()]).toEqual(["rail"]);
  expect([...(await ben.read(Findings)).keys()]).toEqual(["step"]);

  const claim = await ben.send(ClaimFinding({ id: "rail" }));
  expect(await claim.outcome).toMatchObject({ status: "rejected" });
});

test("a finding reported offline gets its number, and only its team gets its photo", async () => {
  const { bus, ann, ben } = await startWithOneFinding();
  ann.goOffline();
  const photo = await ann.client.attach(new Blob(["a crack"]));
  const report = await ann.send(ReportFinding({ id: "step", text: "Cracked step", photo }));
  expect((await ann.read(Findings)).get("step")?.number).toBeNull();

  await ann.goOnline();
  expect(await report.outcome).toMatchObject({ results: [{ number: 2 }] });
  expect(await (await ben.readFile(photo)).blob?.text()).toBe("a crack");
  const cleo = await bus.addDevice({ id: "Cleo" });
  await cleo.send(JoinTeam({ team: "South" }));
  expect((await cleo.readFile(photo)).status).toBe("forbidden");
});

test("a refused report and the claim on it are one problem", async () => {
  const { ben } = await startWithOneFinding();
  ben.goOffline();
  const report = await ben.send(ReportFinding({ id: "again", text: "Loose handrail" }));
  const claim = await ben.send(ClaimFinding({ id: "again" }));
  await ben.goOnline();
  expect(ben.client.changes.get()).toMatchObject([{ id: report.id, followers: [{ id: claim.id }] }]);
});
