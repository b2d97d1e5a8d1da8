import {
  addNotes,
  debug,
  eventually,
  expect,
  expectSettled,
  expectView,
  SEND,
  test,
  workerOf,
} from "./notes-app/fixtures.ts";

for (const host of ["worker", "page"] as const) {
  test.describe(`with the engine in the ${host}`, () => {
    test.use({ host });

    test("a tab that reloads or closes just after send loses and doubles nothing", async ({
      tab,
      device,
      server,
      faultProxy,
    }) => {
      const held = faultProxy.holdResponse(SEND, Infinity);
      const reloaded = tab.waitForEvent("load");
      await tab.evaluate(() => void add("before the reload").then(() => location.reload()));
      await reloaded;
      await expectView(tab, { notes: ["before the reload"], waiting: 1 });

      await addNotes(tab, "before the close");
      await tab.close();
      held.clear();
      await expectSettled(await device.open(), server, ["before the reload", "before the close"]);
    });

    test("kill -9 of the browser in a run of sends loses nothing that was acknowledged", async ({
      tab,
      device,
      server,
      faultProxy,
    }) => {
      const held = faultProxy.holdResponse(SEND);
      let acknowledged = 0;
      tab.on("console", (message) => {
        acknowledged = Number(message.text()) || acknowledged;
      });
      await tab.evaluate(() => {
        void (async () => {
          for (let count = 1; count <= 10_000; count++) await add(`${count}`).then(() => console.log(count));
        })();
      });
      await held.struck;
      await eventually(() => acknowledged).toBeGreaterThan(20);
      await device.kill();
      held.clear();
      expect(server.notes().length).toBeLessThan(acknowledged);

      const reopened = await device.open();
      await expectView(reopened, { waiting: 0, fresh: true });
      const { length } = server.notes();
      expect(length).toBeGreaterThanOrEqual(acknowledged);
      await expectSettled(
        reopened,
        server,
        Array.from({ length }, (_, index) => `${index + 1}`),
      );
    });
  });
}

test("a worker that is stopped mid-request starts again, and the command runs once", async ({
  tab,
  device,
  server,
  faultProxy,
}) => {
  const held = faultProxy.holdResponse(SEND);
  await addNotes(tab, "first");
  const request = await held.struck;
  await device.stopWorkers();
  await eventually(() => request.open).toBe(false);

  await addNotes(tab, "second");
  await expectSettled(tab, server, ["first", "second"]);
  await expectView(tab, { host: "worker" });
  expect(await tab.evaluate(() => shown)).toEqual([[], ["first"], ["first", "second"]]);
});

test("a send goes by the worker's port, and starts the worker anew where that has gone silent", async ({
  tab,
  device,
  server,
}) => {
  await addNotes(tab, "first");
  await tab.evaluate(() => {
    holdTimers(50, 5000);
    window.detours = 0;
    const { postMessage } = ServiceWorker.prototype;
    ServiceWorker.prototype.postMessage = function (message, ports) {
      if (message.call.handover) detours++;
      postMessage.call(this, message, ports);
    };
  });
  await addNotes(tab, "by the port");
  expect(await tab.evaluate(() => [detours, countTimers(50)])).toEqual([0, 0]);
  await expectSettled(tab, server, ["first", "by the port"]);

  const addByDetour = async (text: string) => {
    await tab.evaluate((text) => {
      window.sent = add(text);
    }, text);
    await tab.evaluate(() => fireTimers(50) && sent.then(() => {}));
  };
  // With no event under way, the browser could stop the worker in the middle of the write.
  await workerOf(device).evaluate(() => fireTimers(25_000));
  await addByDetour("after the hold");
  expect(await tab.evaluate(() => detours)).toBe(1);

  await device.stopWorkers();
  await addByDetour("after the stop");
  expect(await tab.evaluate(() => detours)).toBe(2);
  await expectSettled(tab, server, ["first", "by the port", "after the hold", "after the stop"]);
  await expectView(tab, { host: "worker" });
});

test("a worker that does not answer is stood in for by the page, until it answers again", async ({
  tab,
  device,
  server,
}) => {
  await workerOf(device).evaluate(() => setDeaf(true));
  await addNotes(tab, "by the page");
  await expectView(tab, { host: "page" });
  await expectSettled(tab, server, ["by the page"]);

  await workerOf(device).evaluate(() => setDeaf(false));
  await tab.evaluate(() => client.sync());
  await expectView(tab, { host: "worker" });
  await addNotes(tab, "by the worker");
  await expectSettled(tab, server, ["by the page", "by the worker"]);
});

test("a worker that answers too late stores nothing a second time", async ({ tab, device, server }) => {
  await workerOf(device).evaluate(() => setDeaf(true));
  await tab.evaluate(() => {
    window.posted = [];
    const { postMessage } = ServiceWorker.prototype;
    ServiceWorker.prototype.postMessage = function (message, ports) {
      posted.push(structuredClone(message));
      postMessage.call(this, message, ports);
    };
    void add("once");
  });
  await eventually(() => tab.evaluate(() => posted.some(({ call }) => call.handover))).toBe(true);
  await tab.evaluate(() => fireTimers(3000));
  await expectSettled(tab, server, ["once"]);

  await workerOf(device).evaluate(() => setDeaf(false));
  const handovers = await tab.evaluate(() => {
    const late = posted.filter(({ call }) => call.handover);
    for (const message of late)
      navigator.serviceWorker.controller.postMessage(message, [new MessageChannel().port2]);
    client.sync();
    return late.length;
  });
  expect(handovers).toBe(1);
  await expectView(tab, { host: "worker" });
  await addNotes(tab, "next");
  await expectSettled(tab, server, ["once", "next"]);
});

test("commands that the page stored get a Background Sync once the worker takes over", async ({
  tab,
  device,
  faultProxy,
}) => {
  const worker = workerOf(device);
  faultProxy.respond("/bus/", { status: 502 });
  await worker.evaluate(() => setDeaf(true));
  await tab.evaluate(() => void add("by the page"));
  await tab.evaluate(() => fireTimers(3000));
  await expectView(tab, { host: "page", waiting: 1 });

  await worker.evaluate(() => setDeaf(false));
  await tab.evaluate(() => fireTimers(5000));
  await expectView(tab, { host: "worker" });
  await eventually(() => worker.evaluate(() => registration.sync.getTags())).toEqual(["alexandria-sync"]);
});

test("commands are sent although sync.register rejects", async ({ tab, device, server }) => {
  const session = await device.context.browser().newBrowserCDPSession();
  await session.send("Browser.setPermission", { permission: { name: "background-sync" }, setting: "denied" });
  const refusal = await workerOf(device).evaluate(() => {
    self.unhandled = [];
    addEventListener("unhandledrejection", ({ reason }) => unhandled.push(`${reason}`));
    return registration.sync.register("trial").catch(({ name }) => name);
  });
  expect(refusal).toBe("NotAllowedError");

  await addNotes(tab, "first", "second");
  await expectSettled(tab, server, ["first", "second"]);
  await expectView(tab, { host: "worker" });
  expect(await workerOf(device).evaluate(() => unhandled)).toEqual([]);
});

test("after a shift-reload, the page with no controller still uses the worker", async ({ tab, server }) => {
  await Promise.all([tab.waitForEvent("load"), debug(tab, "Page.reload", { ignoreCache: true })]);
  expect(await tab.evaluate(() => navigator.serviceWorker.controller)).toBeNull();

  await addNotes(tab, "uncontrolled");
  await expectSettled(tab, server, ["uncontrolled"]);
  await expectView(tab, { host: "worker" });
});
