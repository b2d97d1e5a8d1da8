import { join } from "node:path";
import { V8_FLAGS } from "../../scripts/run.js";
import { bundledCommand } from "./bundled-command.ts";
import { answersOk, Child, type Ended } from "./child.ts";
import { freePort, makeFolder, removeFolder } from "./scratch.ts";

export interface ServerProcessOptions {
  /** The default is a demo library. */
  demo?: boolean;
  /** More settings, such as `DATABASE_URL` or `PUBLIC_URL`. */
  env?: Record<string, string>;
  /** More flags for `serve`. */
  args?: string[];
  /** Another copy of `bin/alexandria.js`. The default is this checkout's, built and bundled if need be. */
  bin?: string;
}

/** The real `alexandria` command, on a port and a data folder that stay the same across restarts. */
export class ServerProcess {
  readonly port: number;
  readonly url: string;
  /** The working directory, which holds `dataDir` and any files of the test's own. */
  readonly folder = makeFolder("server");
  readonly dataDir = join(this.folder, "data");
  /** Read at each start, so a test may change them in between. */
  readonly options: ServerProcessOptions;
  readonly #runs: Child[] = [];

  /** Not started yet, so that a verb can run first. */
  static async create(options: ServerProcessOptions = {}): Promise<ServerProcess> {
    return new ServerProcess(await freePort(), { ...options });
  }

  private constructor(port: number, options: ServerProcessOptions) {
    this.port = port;
    this.url = `http://127.0.0.1:${port}`;
    this.options = options;
  }

  /** All that it has printed, over every start. */
  get output(): string {
    return this.#runs.map((run) => run.output).join("");
  }

  get pid(): number | undefined {
    return this.#runs.at(-1)?.pid;
  }

  /** Resolves once `/healthz` answers, or `ready` says so. */
  async start(ready = (): boolean | Promise<boolean> => answersOk(`${this.url}/healthz`)): Promise<this> {
    if (this.#runs.at(-1)?.running) throw new Error("The server is already running.");
    const bin = this.options.bin ?? (await bundledCommand());
    const run = this.#spawn(bin, ["serve", ...(this.options.args ?? [])]);
    this.#runs.push(run);
    await run.until(ready);
    return this;
  }

  async waitForOutput(pattern: RegExp): Promise<RegExpMatchArray> {
    const run = this.#runs.at(-1);
    if (!run) throw new Error("The server has not been started.");
    return run.until(() => run.output.match(pattern));
  }

  async stop(): Promise<Ended | undefined> {
    return this.#runs.at(-1)?.end("SIGTERM");
  }

  async kill(): Promise<void> {
    await this.#runs.at(-1)?.end("SIGKILL");
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  /** Runs a verb on the same library, whether or not the server is running. */
  async run(...args: string[]): Promise<Ended> {
    return this.#spawn(this.options.bin ?? (await bundledCommand()), args).ended;
  }

  /** Runs a verb with `--json`, and gives what it printed. */
  async json<Report = unknown>(...args: string[]): Promise<Report> {
    const { code, stdout, stderr } = await this.run(...args, "--json");
    if (code !== 0) throw new Error(`alexandria ${args.join(" ")} ended with ${code}:\n${stdout}${stderr}`);
    return JSON.parse(stdout);
  }

  /** Kills it, and deletes its data. */
  async close(): Promise<void> {
    await this.kill();
    removeFolder(this.folder);
  }

  #spawn(bin: string, args: string[]): Child {
    const { demo = true, env } = this.options;
    // None of the developer's own settings, least of all a DATABASE_URL.
    const settings = {
      PATH: process.env.PATH,
      HOME: this.folder,
      PORT: `${this.port}`,
      DATA_DIR: this.dataDir,
    };
    // A benchmark names its `bin`, and so runs with no flag that a user lacks.
    const flags = this.options.bin ? [] : V8_FLAGS;
    return new Child(process.execPath, [...flags, bin, ...args, ...(demo ? ["--demo"] : [])], {
      cwd: this.folder,
      env: { ...settings, ...env },
    });
  }
}

export async function startServer(options?: ServerProcessOptions): Promise<ServerProcess> {
  const server = await ServerProcess.create(options);
  try {
    return await server.start();
  } catch (error) {
    await server.close();
    throw error;
  }
}
