import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Job } from "../apps/team-jobs.ts";
import { openConnection } from "../load/connection.ts";
import { inWaves, type JobDevice, openJobDevice, TITLE } from "../load/job-device.ts";
import { withServers } from "../server-process.ts";
import { interleave, median, type Result, result, type Samples, summarise } from "../statistics.ts";

const HELD = 10_000;
const AT_ONCE = 250;
/** For each server process. The first is not counted, since it runs code that is not yet compiled. */
const EDITS = 6;
/** One team, with the editor as its last member. */
const TEAM = { USERS: String(HELD + 1), TEAM_SIZE: String(HELD + 1) };
/** For a server with 500 MB. With no limit, V8 lets the heap grow to four times what is in use. */
const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=384" };
const JOB: Job = { id: "job", team: "team0", assignee: `user${HELD}`, title: TITLE };

/** 10,000 users who wait for a row, and one who edits it. */
interface Crowd {
  /** Sends each user's request, and gives the replies to come. */
  hold(): Promise<string>[];
  edit(job: Job): Promise<unknown>;
  rowsIn(reply: string, index: number): Job[];
}

/** Each user has sent a command, and has a scope of their own beside the team's. So no two have the same cursor. */
async function gatherOurs(port: number): Promise<Crowd> {
  const editor = await openJobDevice(port, JOB.assignee);
  await editor.send("AddJob", [{ id: JOB.id, team: JOB.team, title: TITLE }]);
  const devices = await inWaves(HELD, AT_ONCE, async (index) => {
    const device = await openJobDevice(port, `user${index}`);
    await device.send("AddJob", [{ id: `own${index}`, team: null, title: TITLE }]);
    if ((await device.catchUp()) !== 2) throw new Error("A device did not get its two rows.");
    return device;
  });
  return {
    hold: () => devices.map(({ connection, nextPoll }) => connection.post("/bus/v1/poll", nextPoll())),
    edit: ({ id, title }) => editor.send("RenameJob", [{ id, title }]),
    rowsIn: (reply, index) => (devices[index] as JobDevice).take(reply),
  };
}

async function gatherPlain(port: number): Promise<Crowd> {
  const editor = await openConnection(port, JOB.assignee);
  const connections = await inWaves(HELD, AT_ONCE, (index) => openConnection(port, `user${index}`));
  return {
    hold: () => connections.map((connection) => connection.post("/hold", '{"nonce":"0123456789ab"}')),
    edit: (job) => editor.post("/edit", JSON.stringify(job)),
    rowsIn: (reply) => JSON.parse(reply).rows,
  };
}

/** Gives the time until every user has the row, and until the editor has the answer to the edit. */
async function timeOneEdit(port: number, crowd: Crowd, job: Job): Promise<{ all: number; editor: number }> {
  const replies = Promise.all(crowd.hold());
  while ((await (await fetch(`http://127.0.0.1:${port}/held`)).json()) < HELD) await setTimeout(100);
  // A poll counts as held from its arrival, which is before its first read.
  await setTimeout(1500);

  const start = performance.now();
  const [bodies, editor] = await Promise.all([
    replies,
    crowd.edit(job).then(() => performance.now() - start),
  ]);
  const all = performance.now() - start;
  if (!bodies.every((body, index) => isDeepStrictEqual(crowd.rowsIn(body, index), [job])))
    throw new Error("A poll was answered without the row.");
  return { all, editor };
}

const CONTESTANTS = {
  ours: { server: "team-jobs", gather: gatherOurs, env: SMALL_HEAP },
  "ours, with no heap limit": { server: "team-jobs", gather: gatherOurs, env: {} },
  plain: { server: "plain-team-jobs", gather: gatherPlain, env: {} },
};

export async function fanout(): Promise<Result> {
  const peakBytes: Record<string, number> = {};
  const editorTimes: Samples = {};

  function measure(name: keyof typeof CONTESTANTS): Promise<number[]> {
    const { server, gather, env } = CONTESTANTS[name];
    return withServers(
      [server],
      async ([{ port, usage }]) => {
        const crowd = await gather(port);
        const [, ...edits] = await inWaves(EDITS, 1, (round) =>
          timeOneEdit(port, crowd, { ...JOB, title: `${TITLE} ${round}` }),
        );
        peakBytes[name] = Math.max(peakBytes[name] ?? 0, (await usage()).peakBytes);
        editorTimes[name] = [...(editorTimes[name] ?? []), ...edits.map(({ editor }) => editor)];
        return edits.map(({ all }) => all);
      },
      { ...TEAM, ...env },
    );
  }

  const samples = {
    ...(await interleave(["ours", "plain"], 2, measure)),
    ...(await interleave(["ours, with no heap limit"], 1, measure)),
  };
  const peakMb = (name: string): number => Math.round(peakBytes[name] / 1e6);
  const details = Object.entries(samples).map(([name, times]) => {
    const [line] = summarise({ [name]: times }, "ms");
    const editorMs = Math.round(median(editorTimes[name]));
    return `${line}; at most ${peakMb(name)} MB resident; the editor's answer in ${editorMs} ms`;
  });
  const what = `ours, with ${SMALL_HEAP.NODE_OPTIONS}, peak MB resident`;
  return {
    ...result(median(samples.ours), median(samples.plain), "ms", details),
    conditions: [{ what, value: peakMb("ours"), target: { atMost: 500 } }],
  };
}
