// The same component in React, Vue and Svelte: rendered on a server, hydrated, and put through every hook.
import { expect, type Page } from "@playwright/test";
import { test as base, expectStatus, sendTask, signIn, typeTask, watchConsole } from "../recipes/fixtures.ts";
import { RecipeApp } from "../recipes/recipe-app.ts";

const test = base.extend<object, { probe: RecipeApp }>({
  probe: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const app = await RecipeApp.create("Express");
      app.copy("probe");
      // Only a development build tells of a mismatch.
      app.write(".env", "NODE_ENV=development");
      await app.build();
      await app.build("--ssr=server/render.ts", "--outDir=rendering");
      await app.run("rendering/render.js");
      await use(app);
      await app.close();
    },
    { scope: "worker" },
  ],
});

const shownOn = async (page: Page) => JSON.parse(await page.locator("output").innerText());

for (const library of ["React", "Vue", "Svelte"]) {
  test(`${library} hydrates with no mismatch, and each hook follows the bus`, async ({
    probe,
    newDevice,
    proxyTo,
  }) => {
    probe.createDatabase("app.sqlite", ["delete from tasks"]);
    const server = await probe.serve();
    const proxy = await proxyTo(server.url);
    const phone = newDevice(proxy.url);
    const page = await phone.open(`/${library}.html`);
    const complaints = watchConsole(page);
    const expectShown = (state) => expect.poll(() => shownOn(page)).toMatchObject(state);

    await test.step("the store has been read before the page hydrates", async () => {
      expect(await shownOn(page)).toMatchObject({ loading: true, view: [], add: "idle", file: "missing" });
      await sendTask(await signIn(page), "Sweep");
      await expectStatus(page, { user: "ann", waiting: 0 });
      const rendered = await page.locator("output").elementHandle();
      await page.evaluate((name) => void Object.assign(window, { unmount: hydrateWith[name]() }), library);
      await expectShown({ loading: false, user: "ann", count: 1, all: 1, row: "Home", view: ["Sweep"] });
      expect(await rendered.evaluate((output) => output.isConnected)).toBe(true);
      await expect(page.locator("b")).toHaveText("ann");
    });

    await test.step("a command waits, and is accepted, rejected or unsent", async () => {
      await expect.poll(() => proxy.requests.some(({ body }) => /"topic:home":"/.test(body))).toBe(true);
      const outage = proxy.hang("/bus/v1/send");
      await typeTask(page, "Paint");
      await expectShown({ add: "waiting", unsettled: ["Paint"], waiting: 1, view: ["Paint", "Sweep"] });
      outage.clear();
      await expectShown({ add: "accepted PAINT", unsettled: [], count: 2, heard: ["Paint"] });
      await typeTask(page, "Nap");
      await expectShown({ add: "rejected Not now.", changes: ["rejected"], view: ["Paint", "Sweep"] });
      await typeTask(page, "");
      await expectShown({ add: expect.stringMatching(/^unsent .*Write a title/) });
    });

    await test.step("a new limit filters nothing, and a new project changes all that depends on it", async () => {
      const filtered = await page.evaluate(() => window.filtered);
      await page.getByLabel("Limit").fill("1");
      await expectShown({ view: ["Paint"] });
      expect(await page.evaluate(() => window.filtered)).toBe(filtered);
      await page.getByLabel("Project").fill("work");
      await expectShown({ count: 0, row: "Work", view: [], all: 2 });
      await expect.poll(() => proxy.requests.some(({ body }) => /"topic:work":"/.test(body))).toBe(true);
      await sendTask(page, "Dust");
      await typeTask(page, "File");
      await expectShown({ count: 1, view: ["File"], all: 4, heard: ["Paint", "File"] });
    });

    await test.step("a file has a URL until the component has gone", async () => {
      const id = await page.evaluate(async () => {
        const id = await client.attach(new Blob(["a photo"]));
        await client.send(AddFile(id));
        return id;
      });
      await page.getByLabel("File").fill(id);
      await expectShown({ file: "ready", url: expect.stringMatching(/^blob:/) });
      const { url } = await shownOn(page);
      const read = (url) =>
        fetch(url).then(
          (response) => response.text(),
          () => "revoked",
        );
      expect(await page.evaluate(read, url)).toBe("a photo");
      await page.evaluate(() => unmount());
      expect(await page.evaluate(read, url)).toBe("revoked");
    });
    if (library === "Vue") {
      await page.evaluate(() => client.setUser("ben"));
      await expect.poll(() => page.evaluate(() => sharedStatus.value.user)).toBe("ben");
    }
    expect(complaints).toEqual([]);
    await server.kill();
  });
}
