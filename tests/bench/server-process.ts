import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { makeFolder, removeFolder } from "../support/scratch.ts";
import { compileServer } from "./bundle.ts";
import type { Usage } from "./servers/process.ts";

const compiled = new Map<string, Promise<string>>();

export interface BenchServer {
  port: number;
  usage(): Promise<Usage>;
  stop(): Promise<unknown>;
}

/** Runs one of `servers/` in a process of its own. */
export async function startBenchServer(name: string, env: Record<string, string>): Promise<BenchServer> {
  if (!compiled.has(name)) compiled.set(name, compileServer(name));
  const child = fork(await compiled.get(name), {
    env: { ...process.env, ...env },
    execArgv: ["--expose-gc"],
    stdio: ["ignore", 2, 2, "ipc"],
  });
  const exited = once(child, "exit");
  const next = async <T>(): Promise<T> => {
    const [message] = await Promise.race([once(child, "message"), exited]);
    if (child.exitCode !== null) throw new Error(`The server ${name} ended early.`);
    return message as T;
  };
  return {
    port: await next<number>(),
    usage() {
      child.send("usage");
      return next<Usage>();
    },
    stop() {
      child.kill("SIGKILL");
      return exited;
    },
  };
}

/** Runs servers that each have a new SQLite file. */
export async function withServers<T>(
  names: string[],
  run: (servers: BenchServer[]) => Promise<T>,
  env: Record<string, string> = {},
): Promise<T> {
  const folder = makeFolder("bench");
  const servers = await Promise.all(
    names.map((name, index) => startBenchServer(name, { ...env, DATABASE: join(folder, `${index}.sqlite`) })),
  );
  try {
    return await run(servers);
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    removeFolder(folder);
  }
}
