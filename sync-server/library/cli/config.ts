import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { parse } from "dotenv";
import type { LibraryConfig } from "../host/open-library.ts";
import { UsageError } from "../usage-error.ts";

/** A verb's options, as commander gives them. */
export type Flags = Readonly<Record<string, unknown>>;

/** Adds a verb that works on a library, with the flags that say which. */
export function libraryVerb(parent: Command, nameAndArguments: string): Command {
  return parent
    .command(nameAndArguments)
    .option("--demo", "use a demo library, never a real one")
    .option("--data-dir <folder>", "where the SQLite database is (DATA_DIR; default: data, or data/demo)")
    .option("--database-url <url>", "a PostgreSQL database to use instead (DATABASE_URL)");
}

function readDotEnv(): Record<string, string> {
  try {
    return parse(readFileSync(".env"));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "EISDIR") return {};
    throw new UsageError(`.env cannot be read (${message}).`);
  }
}

/** Whether `.env` has a token, a webhook's address, or a database's or a mail server's address with a password. */
export function dotEnvHoldsSecret(): boolean {
  const { METRICS_TOKEN, ALERT_WEBHOOK_URL, DATABASE_URL, DATABASE_DIRECT_URL, SMTP_URL } = readDotEnv();
  const hasPassword = (url = ""): boolean => /:[^/@]+@|[?&]password=/.test(url);
  return (
    !!(METRICS_TOKEN || ALERT_WEBHOOK_URL) || [DATABASE_URL, DATABASE_DIRECT_URL, SMTP_URL].some(hasPassword)
  );
}

/** The setting `DATA_DIR` is the flag `--data-dir`, else the environment's, else that of `.env`. Empty is unset. */
export function readSetting(flags: Flags, name: string): string | undefined {
  const flag = flags[name.toLowerCase().replace(/_(.)/g, (_match, letter: string) => letter.toUpperCase())];
  return (typeof flag === "string" ? flag : (process.env[name] ?? readDotEnv()[name]))?.trim() || undefined;
}

export function readDatabaseUrl(flags: Flags, name = "DATABASE_URL"): string | undefined {
  const url = readSetting(flags, name);
  if (url === undefined || /^postgres(ql)?:\/\//.test(url)) return url;
  // Not repeated, since it may hold a password.
  throw new UsageError(`${name} must start with postgres://. Leave it unset to use SQLite.`);
}

function readPublicUrl(flags: Flags): string | undefined {
  const given = readSetting(flags, "PUBLIC_URL");
  if (given === undefined) return undefined;
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw new UsageError(
    `PUBLIC_URL must be an address with no path, such as https://library.example, not "${given}".`,
  );
}

export function readLibraryConfig(flags: Flags): LibraryConfig {
  const demo = flags.demo === true;
  return {
    demo,
    dataDir: resolve(readSetting(flags, "DATA_DIR") ?? (demo ? "data/demo" : "data")),
    databaseUrl: readDatabaseUrl(flags),
    publicUrl: readPublicUrl(flags),
  };
}

export function readListenConfig(flags: Flags): { host: string; port: number } {
  const port = readSetting(flags, "PORT") ?? "3000";
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65_535) {
    throw new UsageError(`PORT must be a whole number from 0 to 65535, not "${port}".`);
  }
  return { host: readSetting(flags, "HOST") ?? "127.0.0.1", port: Number(port) };
}
