import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import { createServer as createSecureServer, Server as SecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import { UsageError } from "../usage-error.ts";
import type { Tls } from "./tls.ts";

export interface Listener {
  readonly bound: AddressInfo;
  /** Uses another certificate for new connections. */
  renew(tls: Tls): void;
  /** Takes no new connection, and resolves once the requests under way are answered. */
  close(): Promise<void>;
}

/** Longer than a proxy keeps an idle connection, so that it never sends on one that is just closing. */
const KEEP_ALIVE_MS = 75_000;
/** After a restart, every device connects again at once. */
const BACKLOG = 4096;

function explain(error: unknown, host: string, port: number): UsageError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "EADDRINUSE")
    return new UsageError(`PORT ${port} is in use. Stop what uses it, or choose another.`);
  if (code === "EACCES") return new UsageError(`PORT ${port} needs privileges. Choose one above 1023.`);
  return new UsageError(`HOST "${host}" is not an address of this machine (${code}).`);
}

export async function listen(
  { host, port, tls }: { host: string; port: number; tls?: Tls },
  handle: RequestListener,
): Promise<Listener> {
  const http: Server = tls ? createSecureServer({ cert: tls.cert, key: tls.key }) : createServer();
  http.keepAliveTimeout = KEEP_ALIVE_MS;
  let underWay = 0;
  let drained = (): void => {};
  const ended = (): void => {
    if (--underWay === 0) drained();
  };
  http.on("request", (request, response) => {
    underWay++;
    response.on("close", ended);
    if (!http.listening) response.setHeader("connection", "close");
    handle(request, response);
  });
  try {
    await once(http.listen({ port, host, backlog: BACKLOG }), "listening");
  } catch (error) {
    throw explain(error, host, port);
  }

  return {
    bound: http.address() as AddressInfo,
    renew({ cert, key }) {
      if (http instanceof SecureServer) http.setSecureContext({ cert, key });
    },
    async close() {
      http.close();
      if (underWay > 0) {
        await new Promise<void>((resolve) => {
          drained = resolve;
        });
      }
      // Browsers keep connections open that have never carried a request.
      http.closeAllConnections();
    },
  };
}
