import { isIP, isIPv4 } from "node:net";
import { domainToASCII } from "node:url";
import type { SmtpConfig } from "../features/email/smtp-client.ts";
import { UsageError } from "../usage-error.ts";

const ADDRESS = /^[\w.'+=-]+@[a-z\d]([a-z\d.-]*[a-z\d])?$/i;

/** No message repeats any part of SMTP_URL: in one that is malformed, any part may be the password. */
function badUrl(problem: string): UsageError {
  return new UsageError(
    `SMTP_URL ${problem}. Write it as smtp://user:password@mail.example:587 or smtps://user:password@mail.example, ` +
      "with any / ? # or % in the user name or password as %2F %3F %23 or %25.",
  );
}

function readLogin({ username, password }: URL): SmtpConfig["login"] {
  if (!username && !password) return undefined;
  if (!username || !password) throw badUrl("must have both a user name and a password, or neither");
  try {
    return { user: decodeURIComponent(username), pass: decodeURIComponent(password) };
  } catch {
    throw badUrl("has a % that starts no code");
  }
}

function readServer(given: string): Omit<SmtpConfig, "from"> {
  if (!/^smtps?:\/\//i.test(given)) throw badUrl("must start with smtp:// or smtps://");
  const url = URL.canParse(given) ? new URL(given) : undefined;
  const name = domainToASCII(url?.hostname ?? "").replace(/^\[|\]$/g, "");
  if (!url || !name || url.port === "0") throw badUrl("has no valid host and port");
  if (url.pathname.length > 1 || url.search || url.hash)
    throw badUrl("takes nothing after the host and port");
  const login = readLogin(url);
  // Port 465 speaks TLS from the first byte, whatever the address calls it.
  if (url.protocol === "smtps:" || url.port === "465") {
    return { host: name, port: Number(url.port || 465), tls: "implicit", login };
  }
  // A name server is not asked, since it could answer with another machine.
  const host = name === "localhost" ? "127.0.0.1" : name;
  const isLoopback = host === "::1" || (isIPv4(host) && host.startsWith("127."));
  const port = Number(url.port || (login ? 587 : 25));
  if (isLoopback) return { host, port, tls: "never", login };
  return { host, port, tls: login ? "required" : "if-offered", login };
}

function readSender(given: string): SmtpConfig["from"] {
  const [, name, address = given] = /^"?([^<>]*?)"?\s*<(.*)>$/.exec(given) ?? [];
  if (ADDRESS.test(address) && !/\p{Cc}/u.test(given)) return { name: name || undefined, address };
  throw new UsageError(
    'MAIL_FROM must be one address, such as desk@library.example or "Town Library <desk@library.example>".',
  );
}

function defaultSender({ login, tls }: Omit<SmtpConfig, "from">, publicUrl: string | undefined): string {
  // Most providers let an account send only as itself.
  if (login && ADDRESS.test(login.user)) return login.user;
  const site = publicUrl ? new URL(publicUrl).hostname : "";
  if (site.includes(".") && !isIP(site)) return `library@${site}`;
  if (tls === "never") return "library@localhost";
  throw new UsageError("SMTP_URL is set, so MAIL_FROM must give the address that email comes from.");
}

/** Gives `undefined` where email is off. */
export function readSmtpConfig(settings: {
  smtpUrl?: string;
  mailFrom?: string;
  publicUrl?: string;
}): SmtpConfig | undefined {
  const { smtpUrl, mailFrom, publicUrl } = settings;
  if (smtpUrl === undefined) return undefined;
  const server = readServer(smtpUrl);
  return { ...server, from: readSender(mailFrom ?? defaultSender(server, publicUrl)) };
}
