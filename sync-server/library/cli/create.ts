import { resolve } from "node:path";
import type { Command } from "commander";

function quoted(path: string): string {
  return /^[\w./:\\-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

export function addCreateVerb(program: Command): void {
  program
    .command("create <dir>")
    .description("write a small offline app of your own, built on the bus, into a new folder")
    .action(async (dir: string) => {
      const { createStarter } = await import("../operations/create-starter.ts");
      await createStarter(dir);
      console.log(
        `The app is written. To run it:\n\n  cd ${quoted(resolve(dir))}\n  npm install\n  npm start\n`,
      );
    });
}
