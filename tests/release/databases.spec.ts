import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { parse } from "csv-parse/sync";
import { type Postgres, startPostgres } from "../support/postgres.ts";
import { ServerProcess, type ServerProcessOptions } from "../support/server-process.ts";
import { WireClient } from "../unit/server/support/wire-client.ts";
import { test as onLibrary, upgrade } from "./library-fixtures.ts";

type DatabaseKind = "SQLite" | "PostgreSQL";
type NewServer = (kind: DatabaseKind, options?: ServerProcessOptions) => Promise<ServerProcess>;

/** `newServer` gives the command, not started, on an empty database. */
const test = onLibrary.extend<{ newServer: NewServer }, { postgres: Postgres }>({
  postgres: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const postgres = await startPostgres({ fsync: "off" });
      await use(postgres);
      await postgres.close();
    },
    { scope: "worker" },
  ],
  newServer: async ({ postgres }, use) => {
    const servers: ServerProcess[] = [];
    await use(async (kind, options) => {
      const env = kind === "PostgreSQL" ? { DATABASE_URL: await postgres.createDatabase() } : undefined;
      const server = await ServerProcess.create({ ...options, env });
      servers.push(server);
      return server;
    });
    await Promise.all(servers.map((server) => server.close()));
  },
});

const ADA = { name: "Ada", email: "ada@example.org", password: "correct horse battery" };
const DETAILS = { name: "SubscriptionDetails", key: "details" };
const SEARCH = { name: "SearchCatalogue", key: "search", input: { text: "zoe" } };
const CATALOGUE = { name: "Catalogue", key: "Catalogue" };

const moveTo = (street: string, postcode = "YO1 7HH") => ({
  name: "UpdateAddress",
  input: { address: { street, city: "York", postcode, country: "GB" } },
});

async function enter({ url }: ServerProcess, route: "sign-up" | "sign-in"): Promise<WireClient> {
  const response = await fetch(`${url}/api/${route}`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(ADA),
  });
  expect(response.status, route).toBe(200);
  const client = new WireClient(url, (await response.json()).user.id);
  client.cookie = response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(";")[0])
    .join("; ");
  return client;
}

/** The rows of each export, by their columns' names, since a later version may add columns. */
function readExports(server: ServerProcess): Promise<object[][]> {
  return Promise.all(
    ["catalogue", "members", "loans"].map(async (name) => {
      const { code, stdout, stderr } = await server.run("export", name);
      expect(code, stderr).toBe(0);
      return parse(stdout, { columns: true, bom: true });
    }),
  );
}

/** Adds a title and a member to the release's demo library. The member's phone misses three outcomes. */
async function useLibrary(server: ServerProcess) {
  await server.start();
  const sheet = join(server.folder, "books.csv");
  writeFileSync(sheet, "Title,Author,Barcode\nZoë’s Reader,Anonymous,X101");
  await server.json("import", sheet);

  const phone = await enter(server, "sign-up");
  await phone.run(moveTo("Settled Street"));
  const unsettled = [
    phone.batch(moveTo("Earlier Street")),
    phone.batch(moveTo("Refused Street", "12345")),
    phone.batch({ name: "NoSuchCommand" }),
  ];
  const { outcomes } = await phone.send(unsettled);
  expect(outcomes.map(({ outcome }) => outcome.status)).toEqual(["accepted", "rejected", "failed"]);
  // If the phone's batch ran a second time, it would overwrite this.
  await (await enter(server, "sign-in")).run(moveTo("Latest Street"));

  await phone.subscribe("user");
  const [{ cursor, page }] = (await phone.poll({ watched: [CATALOGUE] })).snapshot.responses;
  return {
    phone,
    unsettled,
    outcomes,
    catalogue: { cursor, rows: page.rows },
    exports: await readExports(server),
  };
}

async function expectSameLibrary(server: ServerProcess, before: Awaited<ReturnType<typeof useLibrary>>) {
  expect(await readExports(server)).toMatchObject(before.exports);
  const errorQueue = await server.json("errors", "list");
  expect(JSON.stringify(errorQueue)).toContain("NoSuchCommand");

  const phone = before.phone.at(server.url);
  const poll = await phone.poll({ watched: [{ ...CATALOGUE, cursor: before.catalogue.cursor }] });
  expect(poll.status, "the phone is still signed in").toBe(200);
  expect(poll.restored, "none of the phone's work is missing").toBeUndefined();
  expect(poll.streams?.filter(({ reset }) => reset) ?? []).toEqual([]);
  // The release noticed no edit by hand, so every row of a table is sent once more when it is first tracked.
  const [{ cursor, page }] = poll.snapshot.responses;
  expect(page.first, "the phone's catalogue does not start anew").toBeFalsy();
  const numbered = before.catalogue.rows.map(([id, title]) => [id, { ...title, number: expect.any(Number) }]);
  expect(Object.fromEntries(page.rows)).toEqual(Object.fromEntries(numbered));
  await server.restart();
  const next = await phone.poll({ watched: [{ ...CATALOGUE, cursor }] });
  expect(next.snapshot?.responses ?? [], "and from then on it is current").toEqual([]);

  expect((await phone.deliver(...before.unsettled)).outcomes).toEqual(before.outcomes);
  expect(await phone.ask(DETAILS)).toMatchObject({ data: { address: { street: "Latest Street" } } });
  expect(await phone.ask(SEARCH)).toMatchObject({ data: { total: 1 } });

  expect(await phone.run(moveTo("New Street"))).toMatchObject({ status: "accepted" });
  const laptop = await enter(server, "sign-in");
  expect(await laptop.ask(DETAILS)).toMatchObject({ data: { address: { street: "New Street" } } });
}

for (const kind of ["SQLite", "PostgreSQL"] as const) {
  test(`the release's ${kind} database opens with its rows, sign-ins, receipts and cursors`, async ({
    releaseBin,
    newServer,
  }) => {
    const server = await newServer(kind, { bin: releaseBin });
    const before = await useLibrary(server);
    await upgrade(server);
    await expectSameLibrary(server, before);
  });

  const otherKind = kind === "SQLite" ? "PostgreSQL" : "SQLite";
  test(`the release's backup of ${kind} restores into ${otherKind}`, async ({ releaseBin, newServer }) => {
    const old = await newServer(kind, { bin: releaseBin });
    const before = await useLibrary(old);
    const { file } = await old.json<{ file: string }>("backup", "nightly");
    await old.stop();

    const server = await newServer(otherKind);
    await server.json("restore", file);
    await expectSameLibrary(await server.start(), before);
  });
}
