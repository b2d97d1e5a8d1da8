import { expect, test } from "vitest";
import { simulate } from "../../test-kit/index.ts";
import { AddPhoto, blobOf, createPhotosApp } from "../unit/bus/photos-app.ts";

function photos(files) {
  return {
    ...createPhotosApp(files),
    users: [{ id: "ann" }, { id: "ben" }],
    screens: () => [],
    act: async ({ attach, below }) => AddPhoto({ photo: await attach(blobOf(1 + below(200))) }),
    seeds: 2,
  };
}

test("an app's files are attached, sent under faults and read back", async () => {
  const app = photos();
  const { files } = await simulate(app);
  expect(files).toBeGreaterThanOrEqual(16);
  expect(new Set(app.backstage.arrived).size).toBeGreaterThanOrEqual(files);
});

test("the app's options for files hold", async () => {
  expect(await simulate({ ...photos({ mayRead: () => false }), seeds: 1 })).toMatchObject({ files: 0 });
  expect(await simulate({ ...photos({ quotaBytes: 1 }), seeds: 1 })).toMatchObject({ accepted: 0 });
});

test("a mayRead that throws is reported", async () => {
  const mayRead = () => Promise.reject(new Error("No such table."));
  await expect(simulate(photos({ mayRead }))).rejects.toThrow(/during a mayRead.*No such table/);
});

test("an act that rejects is reported", async () => {
  const act = ({ attach }) => attach("A text.");
  await expect(simulate({ ...photos(), act })).rejects.toThrow(/act threw.*attach takes a Blob/);
});
