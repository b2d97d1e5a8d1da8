import { chownSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { freshDatabase } from "../../support/database.ts";
import { execute, startPostgres, UNPRIVILEGED } from "../../support/postgres.ts";
import { makeFolder, removeFolder } from "../../support/scratch.ts";
import type { ServerProcess } from "../../support/server-process.ts";
import { makeCertificate } from "./certificate.ts";
import { libraryProcess } from "./library-process.ts";

const runOn = (server: ServerProcess, url: string, ...verb: string[]) =>
  server.run(...verb, "--database-url", url);

async function complaintOf(server: ServerProcess, url: string, ...verb: string[]) {
  const { code, stderr } = await runOn(server, url, ...verb);
  expect(code).toBe(1);
  expect(stderr).not.toMatch(/^\s+at |hunter2/m);
  return stderr.slice(stderr.indexOf("alexandria: DATABASE_URL"));
}

test("sslmode=require with a provider's own certificate says what to add, and either advice works", async () => {
  const folder = makeFolder("certificate");
  const { certFile, keyFile } = await makeCertificate(folder, "provider");
  for (const path of [folder, keyFile]) if (UNPRIVILEGED) chownSync(path, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
  const postgres = await startPostgres({
    fsync: "off",
    ssl: "on",
    ssl_cert_file: certFile,
    ssl_key_file: keyFile,
  });
  onTestFinished(() => postgres.close().then(() => removeFolder(folder)));
  const server = await libraryProcess();
  const url = postgres.url.replace("@", ":hunter2@");

  const complaint = await complaintOf(server, `${url}?sslmode=require`, "serve");
  const advised = complaint.match(/sslmode=[\w=&-]+/g) ?? [];
  expect(advised).toEqual(["sslmode=verify-full&sslrootcert=FILE", "sslmode=no-verify"]);
  for (const parameters of advised) {
    const followed = await runOn(server, `${url}?${parameters.replace("FILE", certFile)}`, "errors", "list");
    expect(followed).toMatchObject({ code: 0, stderr: "" });
  }
});

test("a role that does not own the schema is told what to grant, by any verb, and that is enough", async () => {
  const { location } = await freshDatabase("PostgreSQL");
  const role = `role_${new URL(location).pathname.slice(1)}`;
  await execute(location, `create role ${role} login`);
  const url = location.replace("postgres@", `${role}:hunter2@`);
  const server = await (await libraryProcess()).start();
  await server.stop();
  const { file } = await server.json<{ file: string }>("backup");

  const complaints = await Promise.all(
    [["serve"], ["move"], ["restore", file]].map((verb) => complaintOf(server, url, ...verb)),
  );
  const [grant = ""] = complaints[0]?.match(/GRANT [^;]*;/) ?? [];
  for (const complaint of complaints) expect(complaint).toMatch(/permission denied.*GRANT/s);
  await execute(location, grant.replace("ROLE", role));
  expect(await runOn(server, url, "move")).toMatchObject({ code: 0 });
});

test("a server with no TLS, a missing database and a read-only one each say what to do", async () => {
  const { location } = await freshDatabase("PostgreSQL");
  const server = await libraryProcess();
  const complaints = await Promise.all(
    [
      `${location}?sslmode=verify-full`,
      `${location}_missing`,
      `${location}?options=-c%20default_transaction_read_only%3Don`,
    ].map((url) => complaintOf(server, url, "serve")),
  );
  expect(complaints).toEqual([
    expect.stringContaining("sslmode=disable"),
    expect.stringContaining("CREATE DATABASE"),
    expect.stringContaining("Name the primary"),
  ]);
});
