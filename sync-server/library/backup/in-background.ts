import { fork } from "node:child_process";
import { extname } from "node:path";
import type { LibraryLocation } from "../database/open-database.ts";

export interface BackupOrder {
  location: LibraryLocation;
  file: string;
}

export interface BackupReply {
  problem?: string;
}

/** Its message is fit for a librarian, a log and a webhook. */
export class BackupFailed extends Error {
  override name = "BackupFailed";
}

/**
 * Writes a backup from another process, and resolves once that has ended. SQLite's driver would hold up this one's
 * event loop for the whole copy, and a thread cannot safely be stopped inside it.
 */
export async function backUpInBackground(order: BackupOrder, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const program = new URL(`./backup-process${extname(import.meta.url)}`, import.meta.url);
  const child = fork(program, {
    signal,
    killSignal: "SIGKILL",
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const { problem } = await new Promise<BackupReply>((resolve) => {
    let reply: BackupReply | undefined;
    child.once("message", (message: BackupReply) => {
      reply = message;
    });
    child.on("error", ({ code }: NodeJS.ErrnoException) => {
      if (child.pid === undefined) resolve({ problem: `Its process could not start (${code}).` });
    });
    child.once("close", (code, killedBy) => {
      resolve(reply ?? { problem: `Its process ended early (${killedBy ?? `exit code ${code}`}).` });
    });
    // Not as arguments, which other users of the machine can read.
    if (child.connected) child.send(order);
  });
  signal.throwIfAborted();
  if (problem) throw new BackupFailed(problem);
}
