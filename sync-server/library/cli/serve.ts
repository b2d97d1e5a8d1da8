import type { Command } from "commander";
import type { ServeConfig } from "../host/serve-library.ts";
import { UsageError } from "../usage-error.ts";
import {
  dotEnvHoldsSecret,
  type Flags,
  libraryVerb,
  readDatabaseUrl,
  readLibraryConfig,
  readListenConfig,
  readSetting,
} from "./config.ts";
import { readPushConfig } from "./push-settings.ts";
import { readSmtpConfig } from "./smtp-config.ts";

const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"];
const SHORTEST_TOKEN = 16;
const OPEN_LIBRARY = "https://openlibrary.org";
const DAILY_BACKUPS = 7;

const SECRETS_HELP = `
Settings with no flag, since other users of a machine can read a command line:
  SMTP_URL             sends email through smtp://user:password@host:port, or smtps://
  ALERT_WEBHOOK_URL    where to post alerts
  METRICS_TOKEN        serves /metrics to whoever sends it as a bearer token
  DATABASE_DIRECT_URL  PostgreSQL itself, where DATABASE_URL names a pooler`;

function readTlsFiles(flags: Flags, publicUrl: string | undefined): ServeConfig["tlsFiles"] {
  const [certFile, keyFile] = [readSetting(flags, "TLS_CERT"), readSetting(flags, "TLS_KEY")];
  if (!certFile && !keyFile) return undefined;
  if (!certFile) throw new UsageError("TLS_KEY is set, so TLS_CERT must name the certificate's file.");
  if (!keyFile) throw new UsageError("TLS_CERT is set, so TLS_KEY must name the key's file.");
  if (publicUrl?.startsWith("http:"))
    throw new UsageError("With TLS_CERT, PUBLIC_URL must start with https://.");
  return { certFile, keyFile };
}

function readLogLevel(flags: Flags): string {
  const level = readSetting(flags, "LOG_LEVEL") ?? "info";
  if (LOG_LEVELS.includes(level.toLowerCase())) return level.toLowerCase();
  throw new UsageError(`LOG_LEVEL must be one of ${LOG_LEVELS.join(", ")}, not "${level}".`);
}

function readWebhookUrl(flags: Flags): string | undefined {
  const given = readSetting(flags, "ALERT_WEBHOOK_URL");
  if (given === undefined) return undefined;
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url.href;
  throw new UsageError(
    "ALERT_WEBHOOK_URL must be an http:// or https:// address, with no user name or password.",
  );
}

function readMetricsToken(flags: Flags): string | undefined {
  const token = readSetting(flags, "METRICS_TOKEN");
  if (token === undefined || (token.length >= SHORTEST_TOKEN && /^[!-~]+$/.test(token))) return token;
  throw new UsageError(`METRICS_TOKEN must be at least ${SHORTEST_TOKEN} ASCII characters, with no space.`);
}

function readLookupSite(flags: Flags, { demo }: { demo: boolean }): ServeConfig["lookupSite"] {
  const contact = readSetting(flags, "OPEN_LIBRARY_CONTACT");
  if (contact !== undefined && !/^[ -'*-[\]-~]{1,200}$/.test(contact)) {
    throw new UsageError(
      "OPEN_LIBRARY_CONTACT must be an email address or a phone number, in ASCII and with no round brackets.",
    );
  }
  // Anyone can be a demo's librarian, so there the switch alone is not enough.
  const given = readSetting(flags, "OPEN_LIBRARY_URL") ?? (demo ? undefined : OPEN_LIBRARY);
  if (given === undefined) return undefined;
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname)
    return { url: url.href.replace(/\/+$/, ""), contact };
  throw new UsageError(
    `OPEN_LIBRARY_URL must be an address such as ${OPEN_LIBRARY}, with no user name, password or query.`,
  );
}

function readDailyBackups(flags: Flags): number {
  const count = readSetting(flags, "DAILY_BACKUPS") ?? `${DAILY_BACKUPS}`;
  if (/^\d{1,3}$/.test(count)) return Number(count);
  throw new UsageError(`DAILY_BACKUPS must be how many to keep, from 0 for none to 999, not "${count}".`);
}

function readServeConfig(flags: Flags): ServeConfig {
  const library = readLibraryConfig(flags);
  const directDatabaseUrl = readDatabaseUrl(flags, "DATABASE_DIRECT_URL");
  if (directDatabaseUrl && !library.databaseUrl) {
    throw new UsageError("DATABASE_DIRECT_URL is set, so DATABASE_URL must be set too.");
  }
  const tlsFiles = readTlsFiles(flags, library.publicUrl);
  return {
    ...library,
    ...readListenConfig(flags),
    directDatabaseUrl,
    tlsFiles,
    secretFiles: [...(dotEnvHoldsSecret() ? [".env"] : []), ...(tlsFiles ? [tlsFiles.keyFile] : [])],
    logLevel: readLogLevel(flags),
    webhookUrl: readWebhookUrl(flags),
    metricsToken: readMetricsToken(flags),
    lookupSite: readLookupSite(flags, library),
    push: readPushConfig(flags, library),
    dailyBackups: readDailyBackups(flags),
    smtp: readSmtpConfig({
      smtpUrl: readSetting(flags, "SMTP_URL"),
      mailFrom: readSetting(flags, "MAIL_FROM"),
      publicUrl: library.publicUrl,
    }),
  };
}

export function addServeVerb(program: Command): void {
  libraryVerb(program, "serve")
    .description("serve the library and its app")
    .option("--port <number>", "the port, or 0 for any free one (PORT; default: 3000)")
    .option("--host <address>", "the address to listen on (HOST; default: 127.0.0.1)")
    .option("--public-url <url>", "the address that people use, behind a reverse proxy (PUBLIC_URL)")
    .option("--tls-cert <file>", "serve HTTPS with this PEM certificate chain (TLS_CERT)")
    .option("--tls-key <file>", "the certificate's PEM private key (TLS_KEY)")
    .option("--log-level <level>", `${LOG_LEVELS.join(", ")} (LOG_LEVEL; default: info)`)
    .option(
      "--open-library-url <url>",
      `where ISBNs are looked up (OPEN_LIBRARY_URL; default: ${OPEN_LIBRARY})`,
    )
    .option("--open-library-contact <email>", "how Open Library can reach you (OPEN_LIBRARY_CONTACT)")
    .option("--push-origins <list>", "more push services to post to; a demo has no others (PUSH_ORIGINS)")
    .option("--push-contact <email>", "how push services can reach you (PUSH_CONTACT)")
    .option("--mail-from <address>", "who email comes from, where SMTP_URL is set (MAIL_FROM)")
    .option(
      "--daily-backups <count>",
      `how many to keep in DATA_DIR/backups, or 0 for none (DAILY_BACKUPS; default: ${DAILY_BACKUPS})`,
    )
    .addHelpText("after", SECRETS_HELP)
    .action(async (flags) => {
      const config = readServeConfig(flags);
      const { serveLibrary } = await import("../host/serve-library.ts");
      await serveLibrary(config);
    });
}
