import { chmodSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/** The library with its log and index, and what a restore set aside. */
const LIBRARY_FILE = /^(library\.sqlite|replaced-)/;

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    // A library that is new, or on PostgreSQL, may have no folder. Opening one reports any other cause.
    return [];
  }
}

/** Closes the library's files to other users: an earlier release or a copy may have left them open. */
export function makeFilesPrivate(dataDir: string): void {
  if (process.platform === "win32") return;
  for (const name of namesIn(dataDir).filter((each) => LIBRARY_FILE.test(each))) {
    const file = join(dataDir, name);
    try {
      const found = statSync(file);
      if (found.isFile() && found.mode & 0o077) chmodSync(file, found.mode & 0o700);
    } catch (error) {
      // Another user's file is no reason to keep the library shut, and a log goes when its process ends.
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT") continue;
      console.error(`alexandria: Other users may read ${file} (${code}). As its owner, run chmod 600 on it.`);
    }
  }
}
