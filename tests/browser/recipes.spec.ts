import { expect } from "@playwright/test";
import { expectStatus, sendTask, signIn, test, typeTask } from "../recipes/fixtures.ts";
import { freePort } from "../support/scratch.ts";
import { expectStored } from "../support/stored-outbox.ts";

for (const library of ["Vue", "Svelte"]) {
  test(`${library} on Express: a task added offline outlasts a restart, and arrives once`, async ({
    createApp,
    newDevice,
  }) => {
    const app = await createApp("Express", library);
    await app.build();
    const server = await app.serve();
    const phone = newDevice(server.url);
    const ben = await signIn(await newDevice(server.url).open(), "ben");
    await typeTask(await signIn(await phone.open()), "Paint");
    await expect(ben.getByRole("listitem")).toHaveText(["Paint"]);
    await expect(phone.page.getByRole("status")).toHaveText("online, 0 waiting.");
    await phone.installed();

    await server.kill();
    await phone.page.getByLabel("Project").selectOption("work");
    await expect(phone.page.getByRole("listitem")).toHaveCount(0);
    await typeTask(phone.page, "File");
    await expect(phone.page.getByRole("listitem")).toHaveText(["File"]);
    await expectStored(phone.page, 1);
    await phone.quit();
    const ann = await phone.open();
    await expect(ann.getByRole("listitem")).toHaveText(["Paint"]);
    await expect(ann.getByRole("status")).toHaveText("offline, 1 waiting.");
    await ann.getByLabel("Project").selectOption("work");
    await expect(ann.getByRole("listitem")).toHaveText(["File"]);

    await server.again();
    await ben.getByLabel("Project").selectOption("work");
    await expect(ann.getByRole("status")).toHaveText("online, 0 waiting.");
    await expect(ben.getByRole("listitem")).toHaveText(["File"]);
    expect(app.select()).toEqual(["Paint", "File"]);
  });
}

test("bearer tokens: the worker and two tabs are refused together, and refresh once", async ({
  createApp,
  newDevice,
  proxyTo,
}) => {
  const app = await createApp("Express", "Bearer tokens");
  app.copy("rotating-tokens");
  app.replace(
    "server/main.ts",
    "app.listen",
    'app.use("/auth", (await import("./auth.ts")).authRoutes).listen',
  );
  await app.build();
  const server = await app.serve();
  const setSignIn = (fields) =>
    fetch(`${server.url}/auth/set`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(fields),
    }).then((response) => response.json());
  const proxy = await proxyTo(server.url);
  const phone = newDevice(proxy.url);
  const tabs = [await phone.open(), await phone.open()];
  const [page] = tabs;
  await phone.installed();
  await page.evaluate(() => signIn("ann", { access: "access-0", refresh: "refresh-0" }));
  await sendTask(page, "Paint");
  await expectStatus(page, { connection: "online", waiting: 0, host: "worker" });

  await test.step("the access token expires", async () => {
    const refresh = proxy.holdResponse("/auth/refresh");
    // Held until each caller has been refused with the same token.
    const refusals = proxy.holdResponse(({ response }) => !!response?.includes("signed-out"), Infinity);
    await setSignIn({ hasExpired: true });
    await sendTask(page, "Sweep");
    const ownRequests = tabs.map((tab) =>
      tab.evaluate(async () => {
        const init = { method: "POST", headers: { "content-type": "application/json" }, body: "{}" };
        return (await tokens.fetch("/bus/v1/send?own", init)).status;
      }),
    );
    await expect.poll(() => refusals.count).toBeGreaterThanOrEqual(3);
    refusals.clear();
    await refresh.struck;
    refresh.clear();
    // Their bodies are malformed, which the server says only to someone who is signed in.
    expect(await Promise.all(ownRequests)).toEqual([400, 400]);
    await expectStatus(page, { connection: "online", waiting: 0 });
    expect(proxy.requests.filter(({ path }) => path === "/auth/refresh")).toHaveLength(1);
  });

  await test.step("the sign-in service is down for a while", async () => {
    const outage = proxy.respond("/auth/refresh", { status: 503 });
    await setSignIn({ hasExpired: true });
    await sendTask(page, "Dust");
    await expectStatus(page, { connection: "offline", waiting: 1 });
    outage.clear();
    await expectStatus(page, { connection: "online", waiting: 0 });
  });

  await test.step("the sign-in ends, and a command waits for the next", async () => {
    expect(await setSignIn({ hasEnded: true })).toMatchObject({ generation: 2 });
    await sendTask(page, "Mop");
    await expectStatus(page, { connection: "signed-out", waiting: 1 });
    await setSignIn({ hasEnded: false, generation: 9 });
    await tabs[1].evaluate(() => signIn("ann", { access: "access-9", refresh: "refresh-9" }));
    await expectStatus(page, { connection: "online", waiting: 0 });
  });
  expect(app.select()).toEqual(["Paint", "Sweep", "Dust", "Mop"]);
});

test("another origin: the worker sends there, with the page's cookies", async ({ createApp, newDevice }) => {
  const [pagePort, apiPort] = [await freePort(), await freePort()];
  const app = await createApp("Another origin");
  app.replace("server/main.ts", "https://app.example.com", `http://127.0.0.1:${pagePort}`);
  app.replace("web/back-end.ts", "https://api.example.com", `http://127.0.0.1:${apiPort}`);
  await app.build();
  await app.serve(undefined, apiPort);
  const preview = ["node_modules/vite/bin/vite.js", "preview", "--host=127.0.0.1", `--port=${pagePort}`];
  const phone = newDevice((await app.serve(preview, pagePort)).url);
  const page = await phone.open();
  await phone.installed();
  await sendTask(await signIn(page), "Paint");
  await expectStatus(page, { connection: "online", waiting: 0, host: "worker" });
  expect(app.select()).toEqual(["Paint"]);
});
