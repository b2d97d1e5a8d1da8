import { EventEmitter, once } from "node:events";
import type { AddressInfo } from "node:net";
import { text as readAll } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";

export interface ReceivedEmail {
  /** The envelope's. */
  from: string;
  to: string[];
  overTls: boolean;
  /** By their names in lower case, unfolded and decoded. */
  headers: Record<string, string>;
  subject: string;
  /** Decoded, with `\n` between its lines. */
  text: string;
  links: string[];
}

/** Gives the reply with which to refuse, such as `550 No such user`, or nothing to accept. */
type Refusal<Given> = (given: Given) => string | undefined;

export interface SmtpMock {
  /** For `SMTP_URL`. It has the user name and password that the mock asks for. */
  readonly url: string;
  /** All that it has accepted, oldest first. */
  readonly received: ReceivedEmail[];
  /** Every recipient and every password that it has been offered. */
  readonly offered: { recipients: string[]; passwords: string[] };
  /** Set or delete these at any time. */
  readonly refuse: {
    connection?: Refusal<void>;
    login?: Refusal<void>;
    sender?: Refusal<string>;
    recipient?: Refusal<string>;
    message?: Refusal<ReceivedEmail>;
  };
  /** Waits for the oldest message that matches and that no earlier call has given. */
  next(matches?: (email: ReceivedEmail) => boolean): Promise<ReceivedEmail>;
  close(): Promise<void>;
}

export const SMTP_PASSWORD = "p@ss/word";

function decode(encoding: string, text: string): string {
  if (/^b(ase64)?$/i.test(encoding)) return Buffer.from(text, "base64").toString();
  if (!/^q/i.test(encoding)) return text;
  const bytes = text
    .replaceAll("=\r\n", "")
    .replace(/=([\dA-F]{2})/g, (_all, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1").toString();
}

function decodeHeader(value: string): string {
  return value.replace(/=\?UTF-8\?([BQ])\?(.*?)\?=(\s+(?==\?))?/gi, (_all, encoding, text) =>
    decode(encoding, text.replaceAll("_", " ")),
  );
}

/** Reads a message of one plain part, which is all that the library sends. */
function parse(raw: string): Omit<ReceivedEmail, "from" | "to" | "overTls"> {
  const split = raw.indexOf("\r\n\r\n");
  const headers: Record<string, string> = {};
  for (const line of raw.slice(0, split).split(/\r\n(?![ \t])/)) {
    const [, name = "", value = ""] = /^([^:]+):\s*(.*)$/.exec(line.replaceAll("\r\n", "")) ?? [];
    headers[name.toLowerCase()] = decodeHeader(value);
  }
  const text = decode(headers["content-transfer-encoding"] ?? "", raw.slice(split + 4)).replaceAll(
    "\r\n",
    "\n",
  );
  return { headers, subject: headers.subject ?? "", text, links: text.match(/https?:\/\/\S+/g) ?? [] };
}

function asError(reply: string | undefined): Error | undefined {
  return reply
    ? Object.assign(new Error(reply.slice(4)), { responseCode: Number(reply.slice(0, 3)) })
    : undefined;
}

/**
 * A mail server on loopback. It offers no TLS unless it is given a certificate, and then STARTTLS unless it is `secure`.
 *
 * @example
 * const mail = await startSmtp();
 * const server = await startServer({ env: { SMTP_URL: mail.url } });
 * const { subject, text, links } = await mail.next(({ to }) => to.includes("ann@example.org"));
 */
export async function startSmtp(tls?: { cert: string; key: string; secure?: boolean }): Promise<SmtpMock> {
  const received: ReceivedEmail[] = [];
  const offered: SmtpMock["offered"] = { recipients: [], passwords: [] };
  const refuse: SmtpMock["refuse"] = {};
  const given = new Set<ReceivedEmail>();
  const arrivals = new EventEmitter();

  const server = new SMTPServer({
    ...tls,
    disabledCommands: tls ? [] : ["STARTTLS"],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    onConnect: (_session, done) => done(asError(refuse.connection?.())),
    onAuth({ username, password }, _session, done) {
      offered.passwords.push(password);
      done(asError(password === SMTP_PASSWORD ? refuse.login?.() : "535 Wrong password"), { user: username });
    },
    onMailFrom: ({ address }, _session, done) => done(asError(refuse.sender?.(address))),
    onRcptTo({ address }, _session, done) {
      offered.recipients.push(address);
      done(asError(refuse.recipient?.(address)));
    },
    async onData(stream, { envelope, secure }, done) {
      const [from, to] = [envelope.mailFrom.address, envelope.rcptTo.map(({ address }) => address)];
      const email = { from, to, overTls: secure, ...parse(await readAll(stream)) };
      const refusal = asError(refuse.message?.(email));
      done(refusal);
      if (refusal) return;
      received.push(email);
      arrivals.emit("email");
    },
  });
  // A client that hangs up, as one does when it is killed, is no fault of the mock's.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.server.address() as AddressInfo;

  return {
    url: `${tls?.secure ? "smtps" : "smtp"}://desk%40library.example:${encodeURIComponent(SMTP_PASSWORD)}@127.0.0.1:${port}`,
    received,
    offered,
    refuse,
    async next(matches = () => true) {
      for (;;) {
        const email = received.find((each) => !given.has(each) && matches(each));
        if (email) {
          given.add(email);
          return email;
        }
        await once(arrivals, "email");
      }
    },
    close: () => new Promise((resolve) => server.close(resolve)),
  };
}
