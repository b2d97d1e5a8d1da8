import { expect, onTestFinished, test } from "vitest";
import { readPushConfig } from "../../../sync-server/library/cli/push-settings.ts";
import { PushClient } from "../../../sync-server/library/features/push/push-client.ts";
import { allowedEndpoint } from "../../../sync-server/library/features/push/push-hosts.ts";
import { vapidKeysOf, vapidSubject } from "../../../sync-server/library/features/push/vapid.ts";
import { wordsFor } from "../../../sync-server/library/features/push/wording.ts";
import { startPushService } from "../../support/push-service-mock.ts";

const KNOWN = { knownServices: true, origins: [] };
const KEYS = vapidKeysOf("a secret");
const MESSAGE = { user: "ann", kind: "overdue", ...wordsFor("overdue", ["“Emma” was due back."]) };

const REAL = [
  "https://fcm.googleapis.com/fcm/send/a:b",
  "https://jmt17.google.com/fcm/send/a",
  "https://updates.push.services.mozilla.com/wpush/v2/a",
  "https://web.push.apple.com/a",
  "https://wns2-par02p.notify.windows.com/w/?token=a%2b",
  "https://FCM.googleapis.com:443/wp/a",
];

async function start(config = {}) {
  const service = await startPushService();
  onTestFinished(service.close);
  const hosts = { knownServices: false, origins: [service.url] };
  const client = new PushClient({
    ...hosts,
    subject: "mailto:a@example.org",
    keys: async () => KEYS,
    ...config,
  });
  const device = service.subscribe(KEYS.publicKey);
  return { service, client, device, post: (message = MESSAGE) => client.post(device.json, message) };
}

test("the browser makers' services are allowed, except in a demo", () => {
  const [real, demo] = [false, true].map((demo) => readPushConfig({ pushOrigins: "" }, { demo }));
  expect(REAL.filter((endpoint) => allowedEndpoint(endpoint, real))).toEqual(REAL);
  expect(REAL.filter((endpoint) => allowedEndpoint(endpoint, demo))).toEqual([]);
});

test("an address that only looks like a push service's is not allowed", () => {
  const alike = [
    "http://fcm.googleapis.com/a",
    "https://fcm.googleapis.com:8443/a",
    "https://me:secret@fcm.googleapis.com/a",
    "https://fcm.googleapis.com@other.example/a",
    "https://other.example\\@fcm.googleapis.com/a",
    "https://fcm.googleapis.com.other.example/a",
    "https://other.example/fcm.googleapis.com",
    "https://other.example#.push.apple.com",
    "https://storage.googleapis.com/a",
    "https://notpush.apple.com/a",
    "https://.push.apple.com/a",
    "https://notify.windows.com/a",
    "blob:https://fcm.googleapis.com/a",
    "https://127.0.0.1/a",
    "fcm.googleapis.com/a",
    "",
  ];
  expect(alike.filter((endpoint) => allowedEndpoint(endpoint, KNOWN))).toEqual([]);
});

test("an operator's origin is allowed with its own scheme and port alone", () => {
  const hosts = readPushConfig(
    { pushOrigins: "https://Push.example:8443/, http://b.example" },
    { demo: true },
  );
  const allowed = ["https://push.example:8443/a", "http://b.example/a"];
  const others = ["https://push.example/a", "https://a.push.example:8443/", "blob:http://b.example/a"];
  expect([...allowed, ...others].filter((endpoint) => allowedEndpoint(endpoint, hosts))).toEqual(allowed);
});

test.each([
  [{ pushOrigins: "push.example" }, /PUSH_ORIGINS must/],
  [{ pushOrigins: "https://push.example/send" }, /PUSH_ORIGINS must/],
  [{ pushOrigins: "https://*.push.example" }, /PUSH_ORIGINS must/],
  [{ pushContact: "me@localhost" }, /PUSH_CONTACT must/],
  [{ pushContact: "Me <me@example.org>" }, /PUSH_CONTACT must/],
])("the setting %o is refused by name", (flags, error) => {
  expect(() => readPushConfig(flags, { demo: false })).toThrow(error);
});

test("the server never names itself by an address that Apple refuses", () => {
  expect(vapidSubject({ publicUrl: "https://books.example.org:8443" })).toBe("https://books.example.org");
  expect(vapidSubject({ contact: "me@example.org", publicUrl: "https://a.org" })).toBe(
    "mailto:me@example.org",
  );
  for (const host of ["localhost", "library.local", "library", "192.168.1.20", "[::1]", "a.invalid"]) {
    expect(vapidSubject({ publicUrl: `https://${host}` }), host).toBe("mailto:nobody@example.com");
  }
});

test("a message arrives signed and encrypted, with a TTL and a topic for its kind", async () => {
  const { device, post } = await start();
  for (const kind of ["overdue", "overdue", "due-soon"]) {
    expect(await post({ ...MESSAGE, kind })).toEqual({ status: "sent" });
  }
  const [first, second, third] = device.received;
  expect(first).toMatchObject({
    message: MESSAGE,
    subject: "mailto:a@example.org",
    headers: { ttl: "172800" },
  });
  expect(second.headers.topic).toBe(first.headers.topic);
  expect(third.headers.topic).not.toBe(first.headers.topic);
  expect(third.headers.authorization).toBe(first.headers.authorization);
});

test("many books with the longest titles fit in one message, with their days", async () => {
  const { device, post } = await start();
  for (const letter of ["𠮷", "\u0001"]) {
    const words = wordsFor("due-soon", Array(40).fill(`“${letter.repeat(1000)}” is due back on 30 April.`));
    expect(await post({ ...MESSAGE, ...words })).toEqual({ status: "sent" });
    expect((await device.next()).body).toMatch(/^(“.+….+” is due back on 30 April\.\n){3}And 37 more\.$/);
  }
});

test("an endpoint is checked again at posting, and Apple is sent no topic", async () => {
  const asked = [];
  async function transport(url, { headers }) {
    asked.push([url.host, "topic" in headers]);
    return new Response(null, { status: 201 });
  }
  const { client, device } = await start({ ...KNOWN, fetch: transport });
  expect(await client.post(device.json, MESSAGE)).toEqual({ status: "gone" });
  for (const endpoint of [REAL[0], REAL[3]]) await client.post({ ...device.json, endpoint }, MESSAGE);
  expect(asked).toEqual([
    ["fcm.googleapis.com", true],
    ["web.push.apple.com", false],
  ]);
});

test("a redirect is not followed, and a reply that never ends gives only its reason", async () => {
  const { service, device, post } = await start();
  const { host } = new URL(service.url);
  const elsewhere = service.subscribe(KEYS.publicKey);
  device.intercept = (response) => response.writeHead(307, { location: elsewhere.json.endpoint }).end();
  expect(await post()).toEqual({ status: "refused", reason: `${host} answered 307` });
  expect(elsewhere.posts).toBe(0);

  const reply = JSON.stringify({ reason: "BadJwtToken", path: device.json.endpoint });
  device.intercept = (response) => response.writeHead(403).write(reply);
  expect(await post()).toEqual({ status: "refused", reason: `${host} answered 403 (BadJwtToken)` });
});

test("a service that does not answer is given up on, and after five such posts is left alone", async () => {
  let posts = 0;
  function silence(_url, { signal }) {
    posts++;
    return new Promise((_resolve, reject) => signal.addEventListener("abort", reject));
  }
  const { post } = await start({ deadlineMs: 5, fetch: silence });
  for (let count = 0; count < 8; count++) {
    expect(await post()).toMatchObject({ status: "unavailable", reason: expect.stringMatching(/in time$/) });
  }
  expect(posts).toBe(5);
});
