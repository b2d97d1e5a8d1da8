import { eventually, expectView } from "../browser/notes-app/fixtures.ts";
import { addPhoto, expectPhoto, ON_PHOTOS, openAsWriter } from "../browser/photos-app/fixtures.ts";
import { test as onBothBuilds } from "./notes-fixtures.ts";

const test = onBothBuilds.extend(ON_PHOTOS);

test("a tab with files does without the release's worker, which would lose them, until that is updated", async ({
  deploy,
  device,
  newDevice,
}) => {
  deploy({ page: "current", worker: "release" });
  await device.open();
  await device.installed();
  await device.closeTabs();
  const tab = await openAsWriter(device);
  const photo = await addPhoto(tab, 1000);
  await expectView(tab, { host: "page", waiting: 0, filesWaiting: 0 });
  await expectPhoto(await openAsWriter(newDevice()), photo, "ready");

  const [oldWorker] = device.context.serviceWorkers();
  deploy({ page: "current", worker: "current" });
  await tab.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await eventually(() => tab.evaluate(async () => !!(await navigator.serviceWorker.ready).waiting)).toBe(
    true,
  );
  await eventually(() => device.context.serviceWorkers().some((worker) => worker !== oldWorker)).toBe(true);
  await device.context
    .serviceWorkers()
    .find((worker) => worker !== oldWorker)
    .evaluate(() => skipWaiting());
  await expectView(tab, { host: "worker" });
});
