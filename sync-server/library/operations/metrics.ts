import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { probeDatabase, withinDeadline } from "./database-health.ts";
import type { WatchedLibrary } from "./watched-library.ts";

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

/** A fixed few, so that no caller can make labels without end. */
function routeOf(path = ""): string {
  if (path === "/bus/v1/send") return "send";
  if (path === "/bus/v1/poll") return "poll";
  return path.startsWith("/api/") ? "api" : "other";
}

/** This node's figures, in Prometheus's format. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #authorization: Buffer;
  readonly batches = new Counter({
    ...this.#named("batches_total", "Batches settled on this node."),
    labelNames: ["outcome"],
  });
  readonly errors = new Counter({
    ...this.#named("errors_total", "Errors on this node."),
    labelNames: ["during"],
  });
  readonly #requests = new Histogram({
    ...this.#named("request_seconds", "Time to answer a request. A poll's includes its hold."),
    labelNames: ["route", "status"],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 30],
  });
  readonly #up = new Gauge(
    this.#named("database_up", "Whether the database answered in time, and takes writes."),
  );
  readonly #stats = {
    heldPolls: new Gauge(this.#named("held_polls", "Polls that this node holds.")),
    errorQueue: new Gauge(this.#named("error_queue", "Entries in the error queue.")),
    deferred: new Gauge(this.#named("deferred", "Deferred messages, due or not.")),
    overdue: new Gauge(this.#named("deferred_overdue_seconds", "How late the most overdue message is.")),
    alerts: new Gauge(this.#named("alerts", "Alerts that have not cleared.")),
  };

  constructor(token: string) {
    this.#authorization = digest(`Bearer ${token}`);
    collectDefaultMetrics({ register: this.#registry });
    for (const outcome of ["accepted", "rejected", "failed"]) this.batches.inc({ outcome }, 0);
  }

  time(request: IncomingMessage, response: ServerResponse): void {
    const end = this.#requests.startTimer();
    response.once("finish", () => end({ route: routeOf(request.url), status: response.statusCode }));
  }

  async serve(library: WatchedLibrary, request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!timingSafeEqual(digest(request.headers.authorization ?? ""), this.#authorization)) {
      response
        .writeHead(401, { "www-authenticate": "Bearer" })
        .end("Send METRICS_TOKEN as a bearer token.\n");
      return;
    }
    await withinDeadline(this.#read(library)).then(
      () => this.#up.set(1),
      () => this.#up.set(0),
    );
    const text = await this.#registry.metrics();
    response
      .writeHead(200, { "content-type": this.#registry.contentType, "cache-control": "no-store" })
      .end(text);
  }

  async #read({ server, db }: WatchedLibrary): Promise<void> {
    const { heldPolls, errorQueue, deferred, overdueMs } = await server.stats();
    this.#stats.heldPolls.set(heldPolls);
    this.#stats.errorQueue.set(errorQueue);
    this.#stats.deferred.set(deferred);
    this.#stats.overdue.set(overdueMs / 1000);
    this.#stats.alerts.set((await db.selectFrom("alerts").select("id").execute()).length);
    await probeDatabase(db);
  }

  #named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `alexandria_${name}`, help, registers: [this.#registry] };
  }
}
