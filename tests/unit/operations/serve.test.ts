import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { request as secureRequest } from "node:https";
import type { AddressInfo } from "node:net";
import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { addressOf, phoneInvitation } from "../../../sync-server/library/host/address.ts";
import { readTls } from "../../../sync-server/library/host/tls.ts";
import { answersOk } from "../../support/child.ts";
import { statuses } from "../server/support/wire-client.ts";
import { makeCertificate } from "./certificate.ts";
import { libraryProcess, logOf, moveTo, signIn, streetOf, withDatabase } from "./library-process.ts";

const TOKEN = "a-token-for-the-scraper";
const scrape = (url: string, token = TOKEN) =>
  fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${token}` } });

/** It refuses the first post, as a service that is briefly down would. */
async function startWebhook() {
  const posts: object[] = [];
  let refusals = 1;
  const http = createServer(async (incoming, response) => {
    const body = JSON.parse(Buffer.concat(await incoming.toArray()).toString());
    if (refusals-- > 0) response.statusCode = 500;
    else posts.push(body);
    response.end();
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => http.close().closeAllConnections());
  return { posts, url: `http://127.0.0.1:${(http.address() as AddressInfo).port}/secret-path` };
}

test("a failing batch shows in the log, an alert, the metrics and the errors verbs, and its retry reaches the sender", async () => {
  const webhook = await startWebhook();
  const env = { ALERT_WEBHOOK_URL: webhook.url, METRICS_TOKEN: TOKEN, LOG_LEVEL: "debug" };
  const server = await (await libraryProcess(undefined, { env })).start();
  const run = (statement: string) => withDatabase(server, (db) => sql.raw(statement).execute(db));
  const phone = await signIn(server.url, "sign-up", {
    name: "Zoë Private",
    email: "private@example.org",
    password: "private password",
  });
  expect(await phone.run(moveTo("1 Private Road", "PRIVATE"))).toMatchObject({ status: "rejected" });
  await run("create trigger broken before update on members begin select raise(abort, 'broken'); end");
  const batches = [phone.batch(moveTo("2 Private Road")), phone.batch({ name: "Private\x1b[2J" })];
  for (let tries = 1; tries < 5; tries++) await phone.send(batches);
  expect(statuses(await phone.deliver(...batches))).toEqual(["failed", "failed"]);
  const [id = "", unknown = ""] = batches.map((batch) => batch.id);

  await expect.poll(() => webhook.posts).toMatchObject([{ version: 1, status: "firing", id: "error-queue" }]);
  const librarian = await signIn(server.url, "demo-sign-in", { role: "librarian" });
  const page = await fetch(`${server.url}/api/operator`, { headers: { cookie: librarian.cookie } });
  expect((await page.json()).alerts).toMatchObject([{ id: "error-queue" }]);
  expect((await scrape(server.url, "another-token-of-some-length")).status).toBe(401);
  const metrics = await (await scrape(server.url)).text();
  for (const line of [
    'batches_total{outcome="failed"} 2',
    'errors_total{during="batch"} 6',
    "error_queue 2",
    "alerts 1",
  ]) {
    expect(metrics).toContain(`alexandria_${line}\n`);
  }
  const followed = logOf(server)
    .filter((line) => line.id === id)
    .map(({ msg }) => msg);
  expect(followed).toEqual([...Array(5).fill(["batch arrived", "error"]).flat(), "batch failed"]);
  expect(server.output + metrics + JSON.stringify(webhook.posts)).not.toMatch(
    new RegExp(`private|secret-path|${phone.user}`, "i"),
  );

  const [list, shown, failed, missing] = await Promise.all([
    server.run("errors", "list"),
    server.json("errors", "show", id),
    server.run("errors", "retry", id),
    server.run("errors", "discard", unknown, "no-such-id"),
  ]);
  expect(list.stdout).toContain(`${unknown}`);
  expect(list.stdout).not.toContain("\x1b");
  expect(shown).toMatchObject({ id, user: phone.user, messages: batches[0]?.commands });
  expect(failed).toMatchObject({ code: 1, stdout: expect.stringContaining("failed again") });
  expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining('no entry "no-such-id"') });

  await run("drop trigger broken");
  const poll = phone.hold({ failed: [{ id, sequence: 2 }] });
  expect(await server.json("errors", "retry", id)).toEqual([{ id, outcome: { status: "accepted" } }]);
  expect(statuses(await poll)).toEqual(["accepted"]);
  expect(await streetOf(phone)).toBe("2 Private Road");
  expect(await server.json("errors", "discard", "--all")).toEqual({ discarded: [unknown] });
  await run("update alerts set seen_at = 0");
  await expect
    .poll(() => webhook.posts)
    .toMatchObject([{ status: "firing" }, { status: "cleared", id: "error-queue" }]);
  expect(
    logOf(server)
      .filter(({ msg }) => msg.startsWith("alert"))
      .map(({ msg }) => msg),
  ).toEqual(["alert firing", "alert cleared"]);
});

test("on SIGTERM it answers held polls and an upload under way, and exits with 0", async () => {
  const server = await (await libraryProcess(undefined, { env: { METRICS_TOKEN: TOKEN } })).start();
  const phone = await signIn(server.url);
  const upload = request(`${server.url}/bus/v1/send`, {
    method: "POST",
    headers: { "content-type": "application/json", cookie: phone.cookie, expect: "100-continue" },
  });
  upload.flushHeaders();
  await once(upload, "continue");
  const poll = phone.hold();
  await expect.poll(async () => (await scrape(server.url)).text()).toContain("alexandria_held_polls 1");

  const stopped = server.stop();
  expect(await poll).toMatchObject({ status: 200 });
  expect(await answersOk(`${server.url}/healthz`)).toBe(false);
  const [response] = await once(
    upload.end(JSON.stringify(phone.sendBody([phone.batch(moveTo("Last"))]))),
    "response",
  );
  expect(Buffer.concat(await response.toArray()).toString()).toContain("accepted");
  expect(await stopped).toMatchObject({ code: 0, stderr: "" });
});

test("with a certificate and key it serves HTTPS with Secure cookies, and SIGHUP renews the certificate", async () => {
  const server = await libraryProcess();
  const [first, second] = [
    await makeCertificate(server.folder, "first"),
    await makeCertificate(server.folder, "second"),
  ];
  server.options.env = { TLS_CERT: first.certFile, TLS_KEY: first.keyFile };
  const url = `https://127.0.0.1:${server.port}`;
  const signInTrusting = async (ca: string) => {
    const options = { method: "POST", ca, agent: false, headers: { "content-type": "application/json" } };
    const [response] = await once(
      secureRequest(`${url}/api/demo-sign-in`, options).end('{"role":"member"}'),
      "response",
    );
    return response.resume().headers["set-cookie"][0];
  };
  await server.start(() => server.output.includes(`at ${url}\n`));
  expect(await signInTrusting(first.pem)).toContain("; Secure");

  copyFileSync(second.certFile, first.certFile);
  process.kill(server.pid as number, "SIGHUP");
  await server.waitForOutput(/TLS_KEY.*not the key.*certificate kept/);
  await signInTrusting(first.pem);
  copyFileSync(second.keyFile, first.keyFile);
  process.kill(server.pid as number, "SIGHUP");
  await server.waitForOutput(/certificate renewed/);
  await signInTrusting(second.pem);

  expect(() => readTls({ ...first, certFile: "missing.pem" })).toThrow("TLS_CERT: cannot read missing.pem");
  expect(() => readTls({ ...first, certFile: first.keyFile })).toThrow(/TLS_CERT.*not a PEM certificate/);
  expect(() => readTls({ ...first, keyFile: first.certFile })).toThrow(/TLS_KEY.*not a PEM private key/);
});

test("behind a proxy it prints PUBLIC_URL with a QR code, takes that origin, and serves no metrics unasked", async () => {
  const server = await (
    await libraryProcess(undefined, { env: { PUBLIC_URL: "https://library.example" } })
  ).start();
  await server.waitForOutput(/at https:\/\/library\.example\nScan this.*\n█+\n/);
  const phone = await signIn(server.url);
  expect(phone.cookie).toMatch(/^__Secure-/);
  expect((await phone.poll({}, { headers: { origin: "https://library.example" } })).status).toBe(200);
  expect((await fetch(`${server.url}/metrics`)).status).toBe(404);
});

test("the address given out is one that the certificate covers, with a QR code only if others can reach it", async () => {
  const { folder } = await libraryProcess();
  const { pem } = await makeCertificate(folder, "named", "DNS:localhost,DNS:*.example,DNS:desk.example");
  const bound = (address: string) => ({ address, port: 443, family: "" });
  expect(addressOf(bound("0.0.0.0"), new X509Certificate(pem))).toBe("https://desk.example");
  expect(addressOf(bound("127.0.0.1"), new X509Certificate(pem))).toBe("https://localhost");
  expect(addressOf(bound("::1"))).toBe("http://[::1]:443");
  for (const own of ["http://127.0.0.1:3000", "http://[::1]", "https://localhost"]) {
    expect(phoneInvitation(own, false)).toBeUndefined();
  }
  expect(phoneInvitation("http://192.0.2.7:3000", false)).toContain("TLS_CERT");
  expect(phoneInvitation("https://desk.example", false)).not.toContain("TLS_CERT");
});

test("a wrong setting stops start-up with a message that names it, and repeats no secret", async () => {
  const wrong = {
    PORT: "http",
    LOG_LEVEL: "loud",
    PUBLIC_URL: "https://library.example/path",
    DATABASE_URL: "mysql://user:secret@127.0.0.1/library",
    DATABASE_DIRECT_URL: "postgres://user:secret@127.0.0.1/library",
    ALERT_WEBHOOK_URL: "ftp://127.0.0.1/secret",
    METRICS_TOKEN: "secret",
    TLS_KEY: "key.pem",
  };
  for (const [name, value] of Object.entries(wrong)) {
    const { code, stderr } = await (await libraryProcess(undefined, { env: { [name]: value } })).run("serve");
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(`^alexandria: ${name} [^\\n]*\\n$`),
    });
    expect(stderr).not.toContain("secret");
  }
});
