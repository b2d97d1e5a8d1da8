import { readFileSync } from "node:fs";
import { join } from "node:path";
import { succeed } from "../../support/child.ts";
import { need } from "../../support/programs.ts";

export async function makeCertificate(folder: string, name: string, names = "IP:127.0.0.1") {
  const [certFile, keyFile] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)];
  const flags = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2".split(" ");
  await succeed(need("OpenSSL"), [
    ...flags,
    "-subj",
    `/CN=${name}`,
    "-addext",
    `subjectAltName=${names}`,
    "-out",
    certFile,
    "-keyout",
    keyFile,
  ]);
  return { certFile, keyFile, pem: readFileSync(certFile, "utf8") };
}
