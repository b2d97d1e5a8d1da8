import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { setTimeout } from "node:timers/promises";

export interface Ended {
  /** `null` where a signal ended it. */
  code: number | null;
  stdout: string;
  stderr: string;
}

const running = new Set<ChildProcess>();
process.on("exit", () => {
  for (const child of running) child.kill("SIGKILL");
});

/** A process whose output is kept, and which does not outlive the tests. */
export class Child {
  /** Both streams, as they came. */
  output = "";
  readonly ended: Promise<Ended>;
  readonly #process: ChildProcess;

  constructor(program: string, args: readonly string[], options: SpawnOptions = {}) {
    const child = spawn(program, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
    const streams = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text: string) => {
        streams[name] += text;
        this.output += text;
      });
    }
    child.on("error", (error) => {
      streams.stderr += error.message;
      this.output += error.message;
    });
    running.add(child);
    this.#process = child;
    this.ended = new Promise((resolve) => {
      child.on("close", (code) => {
        running.delete(child);
        resolve({ code, ...streams });
      });
    });
  }

  get pid(): number | undefined {
    return this.#process.pid;
  }

  get running(): boolean {
    return running.has(this.#process);
  }

  /** Waits until `check` gives something. Fails, with the output, if the process ends first. */
  async until<T>(check: () => T | Promise<T>): Promise<NonNullable<T>> {
    // Each try at a server that is starting takes processor time from it, so the pauses grow.
    for (let pauseMs = 25; ; pauseMs = Math.min(pauseMs + 25, 150)) {
      const wasRunning = this.running;
      const found = await check();
      if (found) return found;
      if (!wasRunning) throw new Error(`${this.#process.spawnargs.join(" ")} ended early:\n${this.output}`);
      await setTimeout(pauseMs);
    }
  }

  end(signal: NodeJS.Signals = "SIGTERM"): Promise<Ended> {
    this.#process.kill(signal);
    return this.ended;
  }
}

/** Runs a program, and gives its stdout. Fails, with the output, unless it succeeds. */
export async function succeed(
  program: string,
  args: readonly string[],
  options?: SpawnOptions,
): Promise<string> {
  const child = new Child(program, args, options);
  const { code, stdout } = await child.ended;
  if (code !== 0) throw new Error(`${[program, ...args].join(" ")} ended with ${code}:\n${child.output}`);
  return stdout;
}

export async function answersOk(url: string): Promise<boolean> {
  try {
    const response = await fetch(url, { headers: { connection: "close" } });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}
