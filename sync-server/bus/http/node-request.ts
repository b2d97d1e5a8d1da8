import type { IncomingMessage } from "node:http";
import { FRAME_TYPE } from "../../../shared/bus/protocol/frame.ts";
import { RefusedRequest } from "./refused-request.ts";

/** With what Express and its like add. */
export interface NodeRequest extends IncomingMessage {
  /** What the routers have cut from the start of `url`. */
  baseUrl?: string;
  /** The last route that matched, as with `app.all(path, handler)`, and its handlers. */
  route?: { stack?: { handle: unknown }[] };
  body?: unknown;
}

/** They describe the bytes that came, which a parser has since decoded. */
const OF_THE_UNPARSED_BODY = ["content-length", "content-encoding", "transfer-encoding"];

const sources = new WeakMap<Request, IncomingMessage>();

/**
 * In `authenticate`, gives Node's own request, with what earlier middleware has put on it. Gives `undefined`
 * unless the request came through `nodeHandler`.
 *
 * @example
 * authenticate: (request) => nodeRequestOf<express.Request>(request)?.user
 */
export function nodeRequestOf<Incoming extends IncomingMessage = IncomingMessage>(
  request: Request,
): Incoming | undefined {
  return sources.get(request) as Incoming | undefined;
}

function headersOf({ headers }: NodeRequest): Headers {
  const copy = new Headers();
  for (const [name, value = []] of Object.entries(headers)) {
    // HTTP/2 lists the method and the address among them.
    if (!name.startsWith(":")) for (const one of [value].flat()) copy.append(name, one);
  }
  return copy;
}

function originOf({ headers, socket }: NodeRequest): string {
  const origin = `${"encrypted" in socket ? "https" : "http"}://${headers.host ?? headers[":authority"]}`;
  return URL.canParse(origin) ? new URL(origin).origin : "http://localhost";
}

function parsedBodyOf({ body, headers }: NodeRequest): string | Uint8Array {
  if (body instanceof Uint8Array) return body;
  // A file's bytes do not survive being read as text.
  if (body === undefined || headers["content-type"] === FRAME_TYPE) {
    const reason = "Something on the server has read the request's body. Put the bus's handler before it.";
    throw new RefusedRequest("unavailable", reason);
  }
  return typeof body === "string" ? body : JSON.stringify(body);
}

export function toWebRequest(incoming: NodeRequest, path: string): Request {
  const headers = headersOf(incoming);
  // `Request` throws on a method such as TRACE. The bus answers 405 to all but POST, so GET stands for the rest.
  const init: Record<string, unknown> = { method: incoming.method === "POST" ? "POST" : "GET", headers };
  // The stream tells whether a parser has run. Express 4 sets `body` even where it has read nothing.
  if (init.method === "POST" && incoming.readableEnded) {
    for (const name of OF_THE_UNPARSED_BODY) headers.delete(name);
    init.body = parsedBodyOf(incoming);
  } else if (init.method === "POST") {
    // The connection must outlast a body that is too large, to carry the refusal.
    init.body = incoming.iterator({ destroyOnReturn: false });
    init.duplex = "half";
  }
  const request = new Request(originOf(incoming) + path, init as RequestInit);
  sources.set(request, incoming);
  return request;
}
