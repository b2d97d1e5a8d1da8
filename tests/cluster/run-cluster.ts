import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { systemClock } from "../../shared/bus/clock.ts";
import { secureRandom } from "../../shared/bus/random.ts";
import * as messages from "../../shared/library/messages.ts";
import { ChangeSettings, SETTINGS_TOPIC, SettingsChanged } from "../../shared/library/settings.ts";
import { UpdateAddress } from "../../shared/library/subscription.ts";
import { Profile } from "../../test-kit/world/profile.ts";
import { execute, type Postgres, startPostgres } from "../support/postgres.ts";
import { need } from "../support/programs.ts";
import { freePort } from "../support/scratch.ts";
import { ServerProcess } from "../support/server-process.ts";
import { compare, readAudit, startAudit } from "./audit.ts";
import { startNginx } from "./nginx.ts";

export interface Size {
  clients: number;
  commands: number;
  kills: number;
  deadlineMs: number;
}

/** One client in this many is a librarian, whose commands each publish on the topic. */
const LIBRARIANS_ONE_IN = 10;
/** A client sends up to this many commands before it waits for their outcomes. */
const BURST = 8;

async function openDevice(url: string, postgres: Postgres, index: number) {
  const response = await fetch(`${url}/api/sign-up`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({
      name: `Reader ${index}`,
      email: `${index}@example.org`,
      password: "a long password",
    }),
  });
  if (!response.ok) throw new Error(`Sign-up answered ${response.status}: ${await response.text()}`);
  const { id } = (await response.json()).user;
  const cookie = response.headers
    .getSetCookie()
    .map((line) => line.split(";")[0])
    .join("; ");
  const isLibrarian = index % LIBRARIANS_ONE_IN === 0;
  if (isLibrarian) await execute(postgres.url, `update members set role = 'librarian' where id = '${id}'`);

  const heard: string[] = [];
  const seen = { subscribed: false, failedRequests: 0 };
  const profile = new Profile({
    messages,
    clock: systemClock,
    random: secureRandom,
    async fetch(path, init) {
      const answer = await fetch(url + path, { ...init, headers: { ...init.headers, cookie } });
      if (!answer.ok) seen.failedRequests++;
      seen.subscribed ||= new RegExp(`"topic:${SETTINGS_TOPIC}":"`).test(`${init.body}`);
      return answer;
    },
  });
  const { client } = profile.openTab();
  await client.setUser(id);
  client.subscribe(SettingsChanged, ({ changes }) => heard.push(changes.announcement ?? ""), {
    topic: SETTINGS_TOPIC,
    onGap: ({ code }) => heard.push(`a gap: ${code}`),
  });
  const send = (text: string) =>
    client.send(
      isLibrarian
        ? ChangeSettings({ changes: { announcement: text } })
        : UpdateAddress({ address: { street: text, city: "York", postcode: "YO1 7HH", country: "GB" } }),
    );
  return { index, profile, heard, seen, send };
}

type Device = Awaited<ReturnType<typeof openDevice>>;

async function work({ index, send }: Device, from: number, to: number, outcomes: string[]): Promise<void> {
  for (let sent = from; sent < to; ) {
    const burst = Math.min(to - sent, 1 + Math.floor(Math.random() * BURST));
    const pending: Promise<unknown>[] = [];
    while (pending.length < burst) {
      pending.push((await send(`${index} ${++sent}`)).outcome.then(({ status }) => outcomes.push(status)));
    }
    await Promise.all(pending);
  }
}

/** Three nodes behind nginx, under load from real client engines, while nodes die and PostgreSQL restarts. */
export async function runCluster(
  { clients, commands, kills, deadlineMs }: Size,
  say = (_line: string) => {},
) {
  const deadline = performance.now() + deadlineMs;
  const closers: (() => unknown)[] = [];
  const outcomes: string[] = [];
  async function until(what: string, holds: () => boolean): Promise<void> {
    while (!holds()) {
      if (performance.now() > deadline)
        throw new Error(`Gave up waiting for ${what}, at ${outcomes.length} outcomes.`);
      await setTimeout(10);
    }
  }

  const nodes: ServerProcess[] = [];
  try {
    need("nginx");
    const postgres = await startPostgres();
    closers.push(postgres.close);
    const port = await freePort();
    const url = `http://127.0.0.1:${port}`;
    const options = { demo: false, env: { DATABASE_URL: postgres.url, PUBLIC_URL: url } };
    while (nodes.length < 3) nodes.push(await ServerProcess.create(options));
    closers.push(...nodes.map((node) => () => node.close()));
    await Promise.all(nodes.map((node) => node.start()));
    closers.push(
      await startNginx(
        port,
        nodes.map((node) => node.port),
      ),
    );
    await execute(postgres.url, "insert into settings values ('signUpOpen', 'true') on conflict do nothing");
    await startAudit(postgres.url);

    const devices: Device[] = [];
    closers.push(() => devices.map(({ profile }) => profile.quit()));
    while (devices.length < clients) {
      const some = Array.from(
        { length: Math.min(10, clients - devices.length) },
        (_, at) => devices.length + at,
      );
      devices.push(...(await Promise.all(some.map((index) => openDevice(url, postgres, index)))));
    }
    await until("the subscriptions", () => devices.every(({ seen }) => seen.subscribed));

    const kill = (node: ServerProcess) =>
      ["kill -9 of a node", () => node.kill().then(() => node.start())] as const;
    const faults: (readonly [string, () => Promise<unknown>])[] = Array.from({ length: kills }, (_, index) =>
      kill(nodes[index % nodes.length] as ServerProcess),
    );
    faults.splice(Math.ceil(kills / 2), 0, [
      "crash of PostgreSQL",
      () => postgres.crash().then(postgres.start),
    ]);
    faults.splice(1, 0, ["restart of PostgreSQL", postgres.restart]);

    // Each stage's fault strikes once a part of its commands is through, so that none meets an idle cluster.
    const each = Math.ceil(commands / clients);
    const startedAt = performance.now();
    for (const [stage, [name, strike]] of faults.entries()) {
      const [from, to] = [stage, stage + 1].map((part) => Math.round((each * part) / faults.length)) as [
        number,
        number,
      ];
      for (const device of devices) void work(device, from, to, outcomes);
      await until(name, () => outcomes.length >= clients * (from + (to - from) / 4));
      say(`${outcomes.length} outcomes: ${name}`);
      await strike();
      await until("the outcomes", () => outcomes.length === clients * to);
    }
    const seconds = Math.round((performance.now() - startedAt) / 1000);

    const audit = await readAudit(postgres.url);
    const published = audit.filter(({ kind }) => kind === "announcement").map(({ text }) => text);
    await until("the topic's messages", () =>
      devices.every(({ heard }) => heard.includes(published.at(-1) ?? "")),
    );
    const problems = {
      notAccepted: outcomes.filter((status) => status !== "accepted").length,
      lost: 0,
      doubled: 0,
      reordered: 0,
    };
    for (const { index } of devices) {
      const own = audit.filter(({ text }) => text.startsWith(`${index} `));
      const found = compare(
        own.map(({ text }) => Number(text.split(" ")[1])),
        each,
      );
      for (const [name, count] of Object.entries(found)) problems[name] += count;
    }
    return {
      commands: outcomes.length,
      topicMessages: published.length,
      failedRequests: devices.reduce((sum, { seen }) => sum + seen.failedRequests, 0),
      seconds,
      problems: {
        ...problems,
        misheard: devices.filter(({ heard }) => !isDeepStrictEqual(heard, published)).length,
      },
    };
  } catch (error) {
    for (const { output } of nodes) console.error(output.slice(-4000));
    throw error;
  } finally {
    for (const close of closers.reverse()) await close();
  }
}
