import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { RouteError } from "../../../shared/library/route.ts";

/** A request that is refused, with a reason for the person who made it. */
export class HttpError extends HTTPException {
  readonly #body: RouteError;
  readonly #headers: Record<string, string>;

  constructor(
    status: ContentfulStatusCode,
    error: RouteError["error"],
    headers: Record<string, string> = {},
  ) {
    super(status, { message: error.reason });
    this.#body = { error };
    this.#headers = headers;
  }

  override getResponse(): Response {
    return Response.json(this.#body, { status: this.status, headers: this.#headers });
  }
}
