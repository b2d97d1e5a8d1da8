import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ACCOUNT_ROUTES as ROUTES } from "../../../shared/library/accounts.ts";
import { OPERATOR_ROUTES } from "../../../shared/library/operator.ts";
import { Attempts, callerAddress } from "../../../sync-server/library/accounts/attempts.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { credentialsOf, openNode } from "./http-library.ts";

const POSTS = Object.values({ ...ROUTES, ...OPERATOR_ROUTES }).filter(({ method }) => method === "POST");

onEachDatabase((fresh) => {
  test("whatever a body's fields hold, a route gives a reason and never fails", async () => {
    const librarian = await (await openNode(await fresh())).demoUser("librarian");
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom("\0", "a\0b@test.invalid", "\ud800", "", " ", "'; --", "member", "x".repeat(300)),
    );
    const names = [
      "name",
      "email",
      "password",
      "current",
      "token",
      "role",
      "memberId",
      "id",
      "group",
      "keptId",
      "otherId",
    ];
    const body = fc.record(Object.fromEntries(names.map((name) => [name, value])), { requiredKeys: [] });
    const route = fc.constantFrom(
      ...POSTS.filter((each) => ![ROUTES.signOut, ROUTES.demoSignIn].includes(each)),
    );

    await fc.assert(
      fc.asyncProperty(route, body, async (route, body) => {
        const answer = await librarian.call(route, body);
        expect(answer.status).toBeLessThan(500);
        if (answer.status !== 200) expect(answer.body.error.reason).toMatch(/\w+ \w+/);
      }),
      { numRuns: 300 },
    );
  });
});

test("a malformed, oversized or foreign request is refused by every route, and changes nothing", async () => {
  const node = await openNode(await freshDatabase("SQLite"));
  const librarian = await node.demoUser("librarian");
  const valid = JSON.stringify({ ...credentialsOf("Ada"), role: "member", memberId: "pretend-class" });
  const requests = [
    [400, "malformed", { body: '{"name": ' }],
    [400, "malformed", { body: "[]" }],
    [400, "malformed", { body: "null" }],
    [400, "malformed", {}],
    [413, "too-large", { body: JSON.stringify({ name: "x".repeat(20_000) }) }],
    [415, "not-json", { body: valid, headers: { "content-type": "text/plain" } }],
    [403, "wrong-origin", { body: valid, headers: { origin: "http://other.invalid" } }],
    [403, "wrong-origin", { body: valid, headers: { origin: "null" } }],
    [403, "wrong-origin", { body: valid, headers: { "sec-fetch-site": "same-site" } }],
    [405, "wrong-method", { method: "GET" }],
  ];
  const members = () => node.db.selectFrom("members").select("id").execute();
  const before = await members();
  for (const { path } of POSTS) {
    for (const [status, code, init] of requests) {
      const answer = await librarian.request(path, { method: "POST", ...init });
      expect(answer, `${path} ${code}`).toMatchObject({ status, body: { error: { code } } });
    }
  }
  expect(await members()).toEqual(before);
  expect((await librarian.succeed(ROUTES.me)).user.role).toBe("librarian");
});

test("a refused form names its field", async () => {
  const visitor = (await openNode(await freshDatabase("SQLite"))).visitor();
  const errorOf = async (fields) =>
    (await visitor.call(ROUTES.signUp, { ...credentialsOf("Ada"), ...fields })).body.error;
  expect(await errorOf({ password: "short" })).toMatchObject({
    field: "password",
    reason: "Use at least 8 characters.",
  });
  expect(await errorOf({ email: "ada" })).toMatchObject({ field: "email" });
  expect(await errorOf({ name: undefined })).toMatchObject({
    field: "name",
    reason: "The request has no name.",
  });
});

test.each(["o'neill@test.invalid", "first.last+books@mail.test.invalid", "a_b@x-y.invalid"])(
  "%s can sign up and then sign in",
  async (email) => {
    const visitor = (await openNode(await freshDatabase("SQLite"))).visitor();
    const { user } = await visitor.succeed(ROUTES.signUp, { ...credentialsOf("Ada"), email });
    expect(await visitor.succeed(ROUTES.signIn, { ...credentialsOf("Ada"), email })).toEqual({ user });
  },
);

test("wrong passwords are limited, even when they come at once", async () => {
  const node = await openNode(await freshDatabase("SQLite"));
  const guess = () => node.visitor().call(ROUTES.signIn, { email: "ada@test.invalid", password: "a guess" });
  const answers = await Promise.all(Array.from({ length: 12 }, guess));

  expect(answers.map(({ status }) => status).sort()).toEqual([...Array(10).fill(401), 429, 429]);
  expect(Number(answers.find(({ status }) => status === 429).headers.get("retry-after"))).toBeGreaterThan(0);
});

test("attempts are counted for each key, and allowed again after the window", () => {
  let now = 0;
  const attempts = new Attempts(1, 1000, () => now);
  attempts.count("a");
  attempts.count("b");
  expect(() => attempts.count("a")).toThrow(/limit is 1/);
  now = 1000;
  expect(() => attempts.count("a")).not.toThrow();
});

test("a forwarded address is believed only from a nearby proxy", () => {
  const from = (remoteAddress) => ({
    env: { incoming: { socket: { remoteAddress } } },
    req: { header: () => "192.0.2.1, 192.0.2.2" },
  });
  expect(callerAddress(from("127.0.0.1"), true)).toBe("192.0.2.2");
  expect(callerAddress(from("127.0.0.1"), false)).toBe("127.0.0.1");
  expect(callerAddress(from("198.51.100.7"), true)).toBe("198.51.100.7");
});

test("behind HTTPS, the cookie is secure and links use the public address", async () => {
  const node = await openNode(await freshDatabase("SQLite"), { publicUrl: "https://library.invalid" });
  const visitor = node.visitor();
  const { headers } = await visitor.call(
    ROUTES.demoSignIn,
    { role: "librarian" },
    { origin: node.publicUrl },
  );

  expect(headers.get("set-cookie")).toMatch(/HttpOnly; Secure; SameSite=Lax/);
  expect(headers.get("strict-transport-security")).toMatch(/max-age/);
  expect((await visitor.succeed(ROUTES.invite, { role: "member" })).url).toMatch(
    /^https:\/\/library.invalid\/join#/,
  );
});

test("a deep link gets the app under a strict policy, and a missing file a 404", async () => {
  const database = await freshDatabase("SQLite");
  const appFolder = join(database.env.DATA_DIR, "app");
  mkdirSync(join(appFolder, "assets"), { recursive: true });
  for (const file of ["index.html", "sw.js", "assets/a1.wasm"]) writeFileSync(join(appFolder, file), file);
  const { app } = await openNode(database, { appFolder });

  const page = await app.request("/catalogue/jane-eyre");
  expect(await page.text()).toBe("index.html");
  expect(page.headers.get("content-security-policy")).toMatch(/^default-src 'self';.*'wasm-unsafe-eval'/);
  expect(page.headers.get("content-security-policy")).not.toMatch(/'unsafe-|\*/);
  expect(page.headers.get("permissions-policy")).toContain("camera=(self)");
  expect((await app.request("/sw.js")).headers.get("cache-control")).toBe("no-cache");
  expect(Object.fromEntries((await app.request("/assets/a1.wasm")).headers)).toMatchObject({
    "content-type": "application/wasm",
    "cache-control": expect.stringContaining("immutable"),
  });
  for (const path of ["/assets/gone.js", "/api/other", "/bus/v2/send", "/..%2flibrary.sqlite", "/%00.js"]) {
    expect((await app.request(path)).status, path).toBe(404);
  }
});
