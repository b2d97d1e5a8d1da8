import type { BrowserContext } from "@playwright/test";
import type { ServerProcess } from "./server-process.ts";

/** Runs in a server, a page or a worker. The clock goes on ticking from there, and can be moved again. */
const shiftDate = (offset: number): string => `{
  const Real = (globalThis.realDate ??= Date);
  const now = () => Real.now() + ${offset};
  globalThis.Date = new Proxy(Real, {
    construct: (_, given, target) => Reflect.construct(Real, given.length ? given : [now()], target),
    get: (_, name) => (name === "now" ? now : Real[name]),
  });
}`;

/** One calendar for a real server and for real browsers, their service workers included. */
export class MovedClock {
  #offset: number;
  readonly #contexts = new Set<BrowserContext>();

  constructor(time: string) {
    this.#offset = Date.parse(time) - Date.now();
  }

  /** For a server's first start. */
  get env(): Record<string, string> {
    return { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(shiftDate(this.#offset))}` };
  }

  /** Takes a browser along from now on. Its worker must be running. */
  async carry(context: BrowserContext): Promise<void> {
    this.#contexts.add(context.on("close", () => this.#contexts.delete(context)));
    await this.#set(context);
  }

  /** As if everything were switched off, and on again at that time. */
  async moveTo(time: string, server: ServerProcess): Promise<void> {
    await server.stop();
    this.#offset = Date.parse(time) - Date.now();
    server.options.env = { ...server.options.env, ...this.env };
    const contexts = [...this.#contexts];
    await Promise.all([server.start(), ...contexts.map((context) => this.#set(context))]);
    const pages = contexts.flatMap((context) => context.pages());
    await Promise.all(pages.map((page) => page.reload()));
  }

  async #set(context: BrowserContext): Promise<void> {
    const script = `${shiftDate(this.#offset)}; undefined`;
    await context.addInitScript(script);
    for (const scope of [...context.serviceWorkers(), ...context.pages()]) await scope.evaluate(script);
  }
}
