import type { X509Certificate } from "node:crypto";
import { type AddressInfo, isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import { renderUnicodeCompact } from "uqr";

function isLoopback(host: string): boolean {
  return /^(127\.[\d.]+|\[?::1\]?|(.+\.)?localhost)$/.test(host);
}

function networkAddresses(): string[] {
  const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
  const outer = all
    .filter(({ family, internal }) => family === "IPv4" && !internal)
    .map(({ address }) => address);
  // A home or office network, before a container's or a VPN's.
  return [...outer.filter((address) => address.startsWith("192.168.")), ...outer];
}

/** The address to give out: one that other devices can reach and the certificate covers, if there is one. */
export function addressOf({ address, port }: AddressInfo, certificate?: X509Certificate): string {
  const hosts = ["0.0.0.0", "::"].includes(address) ? [...networkAddresses(), "localhost"] : [address];
  const names = [...(certificate?.subjectAltName ?? "").matchAll(/DNS:([\w.-]+)(?=,|$)/g)]
    .map(([, name = ""]) => name)
    .filter((name) => isLoopback(name) === isLoopback(address));
  const covered = hosts.find((host) => host !== "localhost" && certificate?.checkIP(host));
  const host = covered ?? names[0] ?? (hosts[0] as string);
  return new URL(`${certificate ? "https" : "http"}://${isIPv6(host) ? `[${host}]` : host}:${port}`).origin;
}

/** A QR code of the address, or nothing where only this machine can reach it. */
export function phoneInvitation(address: string, inColour: boolean): string | undefined {
  const { hostname, protocol } = new URL(address);
  if (isLoopback(hostname)) return undefined;
  // Blocks are the light parts. Fixed colours keep them so on a light terminal too.
  const rows = renderUnicodeCompact(address, { border: 2 }).split("\n");
  const code = rows.map((row) => (inColour ? `\x1b[97;40m${row}\x1b[0m` : row)).join("\n");
  const warning =
    "\nOver plain HTTP a phone cannot install the app, or open it offline, and passwords travel unencrypted." +
    "\nSet TLS_CERT and TLS_KEY, or PUBLIC_URL behind an HTTPS proxy.";
  return `Scan this to open it on a phone:\n${code}${protocol === "http:" ? warning : ""}`;
}
