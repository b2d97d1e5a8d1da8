import type { NodemailerError } from "nodemailer";

export interface SmtpConfig {
  host: string;
  port: number;
  /** `implicit` speaks TLS from the first byte. The other three say when STARTTLS is used. */
  tls: "implicit" | "required" | "if-offered" | "never";
  login?: { user: string; pass: string };
  /** With no name, it is the library's. */
  from: { name?: string; address: string };
}

export interface Letter {
  /** The same on every try, so that a mailbox which gets it twice can show it once. */
  id: string;
  libraryName: string;
  to: string;
  subject: string;
  text: string;
}

/** `reason` is in our own words, since a mail server's reply often quotes the address. */
export type Delivery =
  | { status: "sent" }
  /** This letter will never be taken. */
  | { status: "refused"; reason: string }
  /** This letter may be taken later, and others now. */
  | { status: "postponed"; reason: string }
  /** No letter can be sent just now. */
  | { status: "outage"; reason: string };

const TIMEOUT_MS = 15_000;
const SIGN_IN_REQUIRED = 530;
const SHUTTING_DOWN = 421;

function explainOutage(error: NodemailerError, reply: string): string {
  const { code, command, responseCode, originalCode, message } = error;
  if (code === "EAUTH") return `The mail server refuses the user name or password in SMTP_URL${reply}.`;
  if (code === "ETLS" || /certificate|\bSSL\b/i.test(responseCode ? "" : message)) {
    return "The mail server offers no TLS, or none with a certificate that this machine trusts.";
  }
  if (responseCode === SIGN_IN_REQUIRED || (command === "RCPT TO" && responseCode !== SHUTTING_DOWN)) {
    return `The mail server wants a user name and password in SMTP_URL that may send email${reply}.`;
  }
  if (command === "MAIL FROM") return `The mail server refuses the sender, MAIL_FROM${reply}.`;
  if (responseCode) return `The mail server takes no email just now${reply}.`;
  return `The mail server cannot be reached (${originalCode ?? code ?? "no reply"}).`;
}

function readFailure(error: NodemailerError): Delivery {
  const { code, command, responseCode = 0, response = "" } = error;
  const reply = responseCode ? ` (SMTP ${responseCode})` : "";
  if (code === "EENVELOPE" && command === "API") {
    return { status: "refused", reason: "The address is not one that email can be sent to." };
  }
  // Many servers wait for the recipient before they say that they will not relay for us at all.
  const refusesUs =
    [SIGN_IN_REQUIRED, SHUTTING_DOWN].includes(responseCode) ||
    /\b(relay(ing)?|authenticat\w+)\b/i.test(response.replace(/\S+@\S+|relay recipient/gi, ""));
  if (!responseCode || refusesUs || (command !== "RCPT TO" && command !== "DATA")) {
    return { status: "outage", reason: explainOutage(error, reply) };
  }
  const what = command === "DATA" ? "message" : "address";
  return responseCode >= 500
    ? { status: "refused", reason: `The mail server refused the ${what}${reply}.` }
    : { status: "postponed", reason: `The mail server kept putting the ${what} off${reply}.` };
}

/** Hands one letter to the mail server, on a connection of its own. */
export async function deliver(config: SmtpConfig, letter: Letter): Promise<Delivery> {
  const { host, port, tls, login, from } = config;
  const { createTransport } = await import("nodemailer");
  const transport = createTransport({
    host,
    port,
    secure: tls === "implicit",
    requireTLS: tls === "required",
    ignoreTLS: tls === "never",
    auth: login,
    dnsTimeout: TIMEOUT_MS,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  try {
    await transport.sendMail({
      messageId: `<${letter.id}@${from.address.split("@").at(-1)}>`,
      from: { name: from.name ?? letter.libraryName, address: from.address },
      // As an object, so that it is never read as a list of addresses.
      to: { name: "", address: letter.to },
      subject: letter.subject,
      text: letter.text,
      // Asks for no out-of-office reply (RFC 3834).
      headers: { "Auto-Submitted": "auto-generated" },
    });
    return { status: "sent" };
  } catch (error) {
    return readFailure(error as NodemailerError);
  } finally {
    transport.close();
  }
}
