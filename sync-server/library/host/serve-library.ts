import { existsSync, statSync } from "node:fs";
import type { RequestListener } from "node:http";
import { join } from "node:path";
import { isatty } from "node:tty";
import { getRequestListener } from "@hono/node-server";
import { postgresWakeups } from "../../bus/index.ts";
import { endDemoSessions } from "../accounts/demo-accounts.ts";
import { addLink, firstLibrarianLink } from "../accounts/links.ts";
import { scheduleDailyBackups } from "../backup/daily-schedule.ts";
import { switchEmail } from "../features/email/sending-queue.ts";
import type { SmtpConfig } from "../features/email/smtp-client.ts";
import { OpenLibraryClient, type OpenLibraryConfig } from "../features/lookup/open-library-client.ts";
import { ErrorRates } from "../operations/error-rates.ts";
import { createLog, type Log } from "../operations/log.ts";
import type { Metrics } from "../operations/metrics.ts";
import { type Observers, observe } from "../operations/observe.ts";
import { watchLibrary } from "../operations/watch.ts";
import { addressOf, phoneInvitation } from "./address.ts";
import { BUILT_APP } from "./app-files.ts";
import { createApp } from "./create-app.ts";
import { type Listener, listen } from "./listener.ts";
import { type Library, type LibraryConfig, openLibrary } from "./open-library.ts";
import { readTls, type TlsFiles } from "./tls.ts";

export interface ServeConfig extends LibraryConfig {
  host: string;
  port: number;
  tlsFiles?: TlsFiles;
  /** The operator's own files that hold a secret. */
  secretFiles: string[];
  /** For wake-ups, where `databaseUrl` leads through a pooler. */
  directDatabaseUrl?: string;
  logLevel: string;
  webhookUrl?: string;
  metricsToken?: string;
  /** Where ISBNs are looked up, once a librarian has switched that on. */
  lookupSite?: OpenLibraryConfig;
  /** Without it, no email is sent. */
  smtp?: SmtpConfig;
}

/** Work that is cut off after this is undone, and its client sends it again. */
const SHUTDOWN_MS = 20_000;

async function greet({ demo, server }: Library, address: string): Promise<void> {
  const link = demo ? undefined : await server.transact((work) => firstLibrarianLink(work, address));
  console.log(`Alexandria is serving ${demo ? "a demo library" : "your library"} at ${address}`);
  const invitation = phoneInvitation(address, process.stdout.isTTY);
  if (invitation) console.log(invitation);
  if (link) console.log(`Create its first librarian with this link, which works once:\n${link.url}`);
}

function createHandler(library: Library, { onError }: Observers, metrics?: Metrics): RequestListener {
  const appFolder = existsSync(join(BUILT_APP, "index.html")) ? BUILT_APP : undefined;
  if (!appFolder) console.error("The app is not built, so only its routes are served. Run: npm run build");
  const app = getRequestListener(createApp(library, { appFolder, onError }).fetch);
  return (request, response) => {
    metrics?.time(request, response);
    if (request.url !== "/metrics") void app(request, response);
    else if (metrics) void metrics.serve(library, request, response);
    else response.writeHead(404).end("Metrics are off.\n");
  };
}

/** They are the operator's, so their modes are left as they are. */
function warnIfAnyoneMayRead(files: string[], log: Log): void {
  if (process.platform === "win32") return;
  for (const file of files) {
    if (statSync(file).mode & 0o004)
      log.warn({ file }, "any user may read a secret: run chmod o-r on this file");
  }
}

/** A service manager's reload must not end the server. Closing the terminal that it runs in still does. */
function outliveHangUp(log: Log): void {
  if (![0, 1, 2].some(isatty)) process.on("SIGHUP", () => log.info("nothing to reload"));
}

function renewOnHangUp(listener: Listener, files: TlsFiles, log: Log): void {
  process.on("SIGHUP", () => {
    try {
      listener.renew(readTls(files));
      log.info("certificate renewed");
    } catch (error) {
      log.error({ reason: (error as Error).message }, "certificate kept");
    }
  });
}

/** The handlers stay: under npm, one Ctrl-C arrives twice. */
function stopSignal(log: Log): Promise<void> {
  const signalled = new Promise<void>((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  return signalled.then(() => {
    setTimeout(() => {
      log.error("stopped with work under way");
      process.exit(1);
    }, SHUTDOWN_MS).unref();
  });
}

/** Resolves once a signal has stopped it. */
export async function serveLibrary(config: ServeConfig): Promise<void> {
  const { tlsFiles, metricsToken, webhookUrl, lookupSite, smtp } = config;
  const tls = tlsFiles && readTls(tlsFiles);
  const log = createLog(config.logLevel);
  warnIfAnyoneMayRead(config.secretFiles, log);
  const rates = new ErrorRates();
  const metrics = metricsToken
    ? new (await import("../operations/metrics.ts")).Metrics(metricsToken)
    : undefined;
  const hooks = observe(log, rates, metrics);
  const wakeupUrl = config.directDatabaseUrl ?? config.databaseUrl;
  const wakeups = wakeupUrl ? postgresWakeups(wakeupUrl) : undefined;

  const lookup = lookupSite && {
    client: new OpenLibraryClient(lookupSite),
    onFailure: (reason: string) => log.warn({ reason }, "Open Library will be asked again"),
  };

  // Known once the server listens, which is before any email is sent.
  let address = "";
  const email = smtp && {
    smtp,
    addLink,
    origin: () => address,
    onFailure: (reason: string) => log.warn({ reason }, "email not sent"),
  };
  if (smtp && config.demo) log.warn("anyone who can reach this demo can have it send email");

  const push = config.push && { ...config.push, onFailure: (why: object) => log.warn(why, "push not sent") };

  const library = await openLibrary({ ...config, https: !!tls, lookup, push, email }, { hooks, wakeups });
  const { onError } = hooks;
  const dailyBackups = scheduleDailyBackups(library.backups, { log, onError });
  const stopped = stopSignal(log);
  let listener: Listener | undefined;
  let stopWatching: (() => Promise<void>) | undefined;
  try {
    if (!config.demo) await library.server.transact(endDemoSessions);
    await library.server.transact(({ session }) => session.lookupQueue.wake());
    await library.server.transact((work) => switchEmail(work, { on: !!smtp }));
    const backupProblem = dailyBackups.problem;
    stopWatching = await watchLibrary(library, { log, rates, onError, webhookUrl, backupProblem });
    listener = await listen({ ...config, tls }, createHandler(library, hooks, metrics));
    if (tlsFiles) renewOnHangUp(listener, tlsFiles, log);
    else outliveHangUp(log);
    address = config.publicUrl ?? addressOf(listener.bound, tls?.certificate);
    library.server.start();
    await greet(library, address);
    await stopped;
  } finally {
    await Promise.all([listener?.close(), library.server.stop(), dailyBackups.stop()]);
    await stopWatching?.();
    await library.close();
  }
}
