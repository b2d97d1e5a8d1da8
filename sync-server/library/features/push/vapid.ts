// How the server names itself to a push service (RFC 8292).
import { createECDH, hkdfSync } from "node:crypto";

export interface VapidKeys {
  publicKey: string;
  privateKey: string;
}

/** A contact is required, so a library that has none gives one at the domain that is kept for examples. */
const NO_CONTACT = "mailto:nobody@example.com";
const PRIVATE_DOMAIN = /\.(localhost|local|localdomain|invalid|test|example|internal|lan|home|arpa)$/i;

/** Derived from the library's secret, so every node and every restored backup has the same pair. */
export function vapidKeysOf(secret: string): VapidKeys {
  const privateKey = Buffer.from(hkdfSync("sha256", secret, "", "web push", 32));
  // Keeps the number below the order of the curve.
  privateKey.writeUInt8(privateKey.readUInt8(0) & 0x7f, 0);
  const pair = createECDH("prime256v1");
  pair.setPrivateKey(privateKey);
  return { publicKey: pair.getPublicKey("base64url"), privateKey: privateKey.toString("base64url") };
}

/** Apple refuses every message whose contact is at a name such as `localhost` or `library.local`. */
export function isPublicName(hostname: string): boolean {
  return /^([a-z\d-]+\.)+[a-z][a-z\d-]+$/i.test(hostname) && !PRIVATE_DOMAIN.test(hostname);
}

/** `contact` is an email address. */
export function vapidSubject({ contact, publicUrl }: { contact?: string; publicUrl?: string }): string {
  if (contact) return `mailto:${contact}`;
  const hostname = publicUrl ? new URL(publicUrl).hostname : "";
  return isPublicName(hostname) ? `https://${hostname}` : NO_CONTACT;
}
