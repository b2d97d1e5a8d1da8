import type { IncomingMessage, ServerResponse } from "node:http";
import type { Hono } from "hono";
import { BUS_PATH } from "../../../shared/bus/protocol/wire.ts";
import { type NodeRequest, toWebRequest } from "./node-request.ts";
import { RefusedRequest } from "./refused-request.ts";
import { errorResponse } from "./responses.ts";

/** A listener for `node:http`, and a middleware for Express and Connect. It never rejects. */
export type NodeHandler = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: (error?: unknown) => void,
) => Promise<void>;

/**
 * Gives the end of the address, from `/bus/v1/` on. A middleware also sees the requests for all that is mounted
 * below it, which may be another bus, so it takes only a path that starts where it is mounted.
 */
function busPathOf(
  { baseUrl = "", url = "" }: NodeRequest,
  { isMiddleware }: { isMiddleware: boolean },
): string | undefined {
  const target = baseUrl + url;
  const [path = ""] = target.split("?");
  const start = path.lastIndexOf(`${BUS_PATH}/`);
  if (start < 0 || (isMiddleware && start > baseUrl.length)) return undefined;
  return target.slice(start);
}

async function write(response: Response, outgoing: ServerResponse): Promise<void> {
  const body = Buffer.from(await response.arrayBuffer());
  // As where a middleware's timeout has answered a held poll.
  if (outgoing.headersSent) return;
  outgoing.statusCode = response.status;
  for (const [name, value] of response.headers) outgoing.setHeader(name, value);
  outgoing.end(body);
}

/**
 * Serves the bus from Express or plain Node.js, under any path, and before or after a body parser.
 * Other requests go to `next`, or get a 404 where there is none.
 *
 * @example
 * app.use("/billing", nodeHandler(server));
 */
export function nodeHandler({ routes }: { readonly routes: Pick<Hono, "fetch"> }): NodeHandler {
  async function answer(incoming: NodeRequest, outgoing: ServerResponse, path: string): Promise<Response> {
    try {
      return await routes.fetch(toWebRequest(incoming, path), { incoming, outgoing });
    } catch (error) {
      return errorResponse(
        error instanceof RefusedRequest
          ? error
          : new RefusedRequest("malformed", "The request cannot be read."),
      );
    }
  }

  const handler: NodeHandler = async (incoming: NodeRequest, outgoing, next) => {
    const isOnRoute = incoming.route?.stack?.some(({ handle }) => handle === handler);
    const path = busPathOf(incoming, { isMiddleware: !!next && !isOnRoute });
    if (path === undefined && next) return next();
    const notFound = (): Response => new Response("404 Not Found", { status: 404 });
    await write(path === undefined ? notFound() : await answer(incoming, outgoing, path), outgoing);
    // What is left of a refused body would otherwise block the connection's next request.
    incoming.resume();
  };
  return handler;
}
