import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/run.js";
import { answersOk, Child } from "../support/child.ts";
import { need } from "../support/programs.ts";
import { makeFolder, removeFolder } from "../support/scratch.ts";

/** The configuration that the manual gives, on loopback and without TLS. */
function documentedSite(port: number, nodePorts: number[]): string {
  const manual = readFileSync(join(ROOT, "docs/operations.md"), "utf8");
  return (/```nginx\n(.*?)```/s.exec(manual)?.[1] ?? "")
    .replace(/server 127\.0\.0\.1:3000.*\n/, (line) =>
      nodePorts.map((node) => line.replace("3000", `${node}`)).join(""),
    )
    .replace(/listen 443.*;/, `listen 127.0.0.1:${port};`)
    .replace(/ssl_certificate.*;/g, "");
}

/** Gives the function that stops it. At least one node must be running. */
export async function startNginx(port: number, nodePorts: number[]): Promise<() => Promise<void>> {
  const folder = makeFolder("nginx");
  chmodSync(folder, 0o755);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${kind};`,
  );
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log stderr crit;
    events { worker_connections 4096; }
    http { access_log off; ${temporary.join(" ")}\n${documentedSite(port, nodePorts)} }`,
  );
  const child = new Child(need("nginx"), ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
  await child.until(() => answersOk(`http://127.0.0.1:${port}/healthz`));
  return async () => {
    await child.end();
    removeFolder(folder);
  };
}
