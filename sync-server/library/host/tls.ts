import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { UsageError } from "../usage-error.ts";

export interface TlsFiles {
  certFile: string;
  keyFile: string;
}

export interface Tls {
  cert: string;
  key: string;
  certificate: X509Certificate;
}

function load<T>(setting: string, file: string, what: string, parse: (pem: string) => T): [string, T] {
  let pem: string;
  try {
    pem = readFileSync(file, "utf8");
  } catch (error) {
    throw new UsageError(`${setting}: cannot read ${file} (${(error as NodeJS.ErrnoException).code}).`);
  }
  try {
    return [pem, parse(pem)];
  } catch {
    throw new UsageError(`${setting}: ${file} is not ${what}.`);
  }
}

export function readTls({ certFile, keyFile }: TlsFiles): Tls {
  const [cert, certificate] = load(
    "TLS_CERT",
    certFile,
    "a PEM certificate",
    (pem) => new X509Certificate(pem),
  );
  const [key, parsed] = load("TLS_KEY", keyFile, "a PEM private key without a passphrase", createPrivateKey);
  if (!certificate.checkPrivateKey(parsed)) {
    throw new UsageError(`TLS_KEY: ${keyFile} is not the key of the certificate in TLS_CERT.`);
  }
  if (Date.parse(certificate.validTo) < Date.now()) {
    throw new UsageError(`TLS_CERT: ${certFile} expired on ${certificate.validTo}. Renew it.`);
  }
  return { cert, key, certificate };
}
