// A library that the release has served, and that the current code then takes over.
import { join } from "node:path";
import { mergeTests } from "@playwright/test";
import { test as onLibrary } from "../support/member-app.ts";
import type { ServerProcess } from "../support/server-process.ts";
import { test as withRelease } from "./release-fixture.ts";

/** `server` starts as the release's. */
export const test = mergeTests(onLibrary, withRelease).extend<{ releaseBin: string }>({
  releaseBin: ({ releaseFolder }, use) => use(join(releaseFolder, "bin/alexandria.js")),
  serverOptions: ({ releaseBin }, use) => use({ bin: releaseBin }),
});

/** Starts the current server in place of the release's, at the same address and on the same data. */
export async function upgrade(server: ServerProcess): Promise<void> {
  server.options.bin = undefined;
  await server.restart();
}
