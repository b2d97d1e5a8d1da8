// Shows that the simulation can fail: each of these bugs is put into a temporary copy of the bus.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const COPIED = ["package.json", "shared/bus", "sync-server/bus", "web/bus", "test-kit", "tests/simulation"];

const MUTATIONS = {
  "no receipt check": [
    "sync-server/bus/commands/commit-batches.ts",
    "if (earlier) {",
    "if (earlier && false) {",
    ".values(some).execute()",
    ".values(some).onConflict((row) => row.doNothing()).execute()",
  ],
  "a batch leaves the outbox without an acknowledgement": [
    "web/bus/sync/sender.ts",
    'reply = await wiring.post("send"',
    `reply = await ((...args) => wiring.post(...args).catch(() => ({
       now: 0, outcomes: batches.map((batch) => ({ ...batch, outcome: { status: "accepted" } })) })))("send"`,
  ],
  "no timestamp check": ["web/bus/replica/snapshots.ts", "old.timestamp > timestamp", "false"],
  "a cursor is stored apart from its events": [
    "web/bus/sync/poller.ts",
    "const placed = await storeReply(",
    `await wiring.change(async ({ writer }) => {
       const before = (await readStreams(writer)).cursors;
       await storeEvents(writer, cursors, (reply.streams ?? []).map((update) => ({ ...update, events: [] })));
       for (const { stream, cursor } of reply.streams ?? [])
         if ((before[stream] ?? null) === cursors[stream]) cursors[stream] = cursor;
     });
     const placed = await storeReply(`,
  ],
  "the outbox is written without a flush to disk": [
    "web/bus/storage/updates.ts",
    "}, durable);",
    "}, false);",
  ],
  "a repeated handover is stored again": ["web/bus/hosting/store-handover.ts", "stored >= number", "false"],
  "a prediction is applied to a response that includes it": [
    "web/bus/client/query-view.ts",
    "sequence <= (entry as Entry).includes",
    "false",
  ],
  "a prediction goes at acceptance, before the refresh": [
    "web/bus/sync/sender.ts",
    "await markBehind(",
    "void (",
  ],
  "the server takes the user from the cookie alone": [
    "sync-server/bus/http/routes.ts",
    "user.id !== body.user",
    "false",
    "clients.claim(body.client, user,",
    "clients.claim(body.client, { id: body.user },",
  ],
  "a rejected batch keeps its writes": [
    "sync-server/bus/runtime/unit-of-work.ts",
    "executeQuery(ROLL_BACK)",
    "executeQuery(SAVEPOINT)",
  ],
  "a restore goes unnoticed": [
    "sync-server/bus/commands/receipts.ts",
    "return !!previous &&",
    "return false &&",
  ],
  "a sign-out drops the outbox": ["web/bus/outbox/switch-user.ts", "parked.push(", "void ("],
  "a rejection is not listed": [
    "web/bus/outbox/outcomes.ts",
    "if (unwanted)",
    'if (told.status === "rejected")',
  ],
};

function mutate(text, name, [from, to, ...more]) {
  if (from === undefined) return text;
  if (!text.includes(from)) throw new Error(`The mutation "${name}" no longer fits: its file lacks ${from}`);
  return mutate(
    text.replace(from, () => to),
    name,
    more,
  );
}

/** Returns whether each was caught within `seeds`. */
export function runMutations(seeds) {
  const folder = mkdtempSync(join(tmpdir(), "alexandria-mutations-"));
  let allCaught = true;
  try {
    for (const path of COPIED) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
    for (const [name, [path, ...edits]] of Object.entries(MUTATIONS)) {
      const original = readFileSync(join(folder, path), "utf8");
      writeFileSync(join(folder, path), mutate(original, name, edits));
      const args = [...process.execArgv, "tests/simulation/main.ts", "--bail", "--seeds", String(seeds)];
      const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
      writeFileSync(join(folder, path), original);
      const caught = /^seed \d+ breaks .*/m.exec(stdout)?.[0];
      console.log(`${name}: ${caught?.slice(0, 160) ?? `NOT CAUGHT\n${stdout}${stderr}`}`);
      allCaught &&= !!caught;
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return allCaught;
}
