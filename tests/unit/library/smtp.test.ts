import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { readSmtpConfig } from "../../../sync-server/library/cli/smtp-config.ts";
import { deliver } from "../../../sync-server/library/features/email/smtp-client.ts";
import { succeed } from "../../support/child.ts";
import { freePort, makeFolder, removeFolder } from "../../support/scratch.ts";
import { startSmtp } from "../../support/smtp-mock.ts";
import { makeCertificate } from "../operations/certificate.ts";

const LETTER = { id: "one", libraryName: "Town", to: "ann@test.invalid", subject: "Hello", text: "Hello" };
const read = (smtpUrl, more = { mailFrom: "desk@library.example" }) => readSmtpConfig({ smtpUrl, ...more });

async function start(tls?) {
  const mail = await startSmtp(tls);
  onTestFinished(mail.close);
  return { mail, config: read(mail.url) };
}

test.each([
  ["smtp://u:p@mail.example", { port: 587, tls: "required" }],
  ["smtp://u:p@127.0.0.1.mail.example:25", { tls: "required" }],
  ["smtp://u:p@mail.example:465/", { tls: "implicit" }],
  [
    "SMTPS://a@b.example:p%2F@Mail.Example",
    { host: "mail.example", port: 465, login: { user: "a@b.example", pass: "p/" } },
  ],
  ["smtp://mail.example", { port: 25, tls: "if-offered" }],
  ["smtp://u:p@localhost:2525", { host: "127.0.0.1", tls: "never" }],
  ["smtp://u:p@[::1]", { host: "::1", tls: "never" }],
])("SMTP_URL %s is read", (url, expected) => {
  expect(read(url)).toMatchObject(expected);
});

test.each([
  ["u:hunter2@mail.example", "must start with"],
  ["smtp://u:hunter2/x@mail.example", "no valid host"],
  ["smtp://u:hunter2@", "no valid host"],
  ["smtp://u:12#hunter2@mail.example", "nothing after"],
  ["smtp://u:hunter2@mail.example?ignoreTLS=true", "nothing after"],
  ["smtp://u:hunter2%@mail.example", "has a %"],
  ["smtp://hunter2@mail.example", "both a user name and a password"],
])("SMTP_URL %s is refused, and not repeated", (url, problem) => {
  expect(() => read(url)).toThrow(problem);
  expect(() => read(url)).not.toThrow("hunter2");
});

test("the sender is MAIL_FROM, else the user, else one at the library's domain, and a bad one is refused", () => {
  const from = (url, more) => read(url, more).from;
  const [url, publicUrl] = ["smtp://u:p@mail.example", "https://books.example"];
  expect(from(url, { mailFrom: '"Town, Library" <a@b.example>' })).toEqual({
    name: "Town, Library",
    address: "a@b.example",
  });
  expect(from("smtp://me%40b.example:p@mail.example", { publicUrl }).address).toBe("me@b.example");
  expect(from(url, { publicUrl }).address).toBe("library@books.example");
  expect(from("smtp://localhost", {}).address).toBe("library@localhost");
  expect(() => from(url, {})).toThrow("MAIL_FROM must give the address");
  for (const mailFrom of ["Town Library", "a@b.example, c@d.example", "A\r\nBcc: x <a@b.example>"]) {
    expect(() => from(url, { mailFrom })).toThrow("MAIL_FROM must be one address");
  }
});

async function certify() {
  const folder = makeFolder("smtp");
  onTestFinished(() => removeFolder(folder));
  const { pem, certFile, keyFile } = await makeCertificate(folder, "mail");
  return { certFile, keys: { cert: pem, key: readFileSync(keyFile, "utf8") } };
}

test("a letter arrives over STARTTLS and over TLS, where NODE_EXTRA_CA_CERTS names the server's authority", async () => {
  const { certFile, keys } = await certify();
  const [upgrading, secure] = [await start(keys), await start({ ...keys, secure: true })];
  const configs = [...["required", "if-offered"].map((tls) => ({ ...upgrading.config, tls })), secure.config];
  // Node.js reads that setting only as it starts.
  const client = new URL("../../../sync-server/library/features/email/smtp-client.ts", import.meta.url);
  const program = `const { deliver } = await import("${client}");
    const deliveries = ${JSON.stringify(configs)}.map((config) => deliver(config, ${JSON.stringify(LETTER)}));
    console.log(JSON.stringify(await Promise.all(deliveries)));`;
  const printed = await succeed(process.execPath, ["--import=tsx", "--input-type=module", "-e", program], {
    env: { ...process.env, NODE_EXTRA_CA_CERTS: certFile },
  });
  expect(JSON.parse(printed)).toEqual(Array(3).fill({ status: "sent" }));
  const received = [...upgrading.mail.received, ...secure.mail.received];
  expect(received).toMatchObject(Array(3).fill({ overTls: true, to: [LETTER.to], subject: "Hello" }));
});

test("where TLS is required, the password goes neither to a server without it nor to one that is not trusted", async () => {
  const { keys } = await certify();
  for (const [certificate, tls] of [
    [undefined, "required"],
    [keys, "required"],
    [{ ...keys, secure: true }, "implicit"],
    [undefined, "implicit"],
  ]) {
    const { mail, config } = await start(certificate);
    expect(await deliver({ ...config, tls }, LETTER)).toEqual({
      status: "outage",
      reason: expect.stringContaining("no TLS"),
    });
    expect(mail.offered.passwords).toEqual([]);
  }
});

test.each([
  ["recipient", "550 5.1.1 <relay@test.invalid>: not in the relay recipient table", "refused", "the address"],
  ["recipient", "450 Greylisted", "postponed", "the address"],
  ["recipient", "554 5.7.1 Relay access denied", "outage", "user name and password"],
  ["message", "554 Looks like spam", "refused", "the message"],
  ["sender", "553 Not your address", "outage", "MAIL_FROM"],
  ["connection", "421 Going down", "outage", "no email just now"],
])("a %s answered with %s counts as %s", async (stage, reply, status, reason) => {
  const { mail, config } = await start();
  mail.refuse[stage] = () => reply;
  expect(await deliver(config, LETTER)).toEqual({ status, reason: expect.stringContaining(reason) });
});

test("a server that is down is an outage", async () => {
  expect(await deliver(read(`smtp://127.0.0.1:${await freePort()}`), LETTER)).toEqual({
    status: "outage",
    reason: "The mail server cannot be reached (ECONNREFUSED).",
  });
});
