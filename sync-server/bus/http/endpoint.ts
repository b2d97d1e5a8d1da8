import type { Envelope } from "../../../shared/bus/protocol/wire.ts";
import type { Caller } from "../polls/reply-plan.ts";

/** One route of the bus. The sign-in, the origin and the client are checked before `answer`. */
export interface Endpoint<Body extends Envelope = Envelope> {
  /** Throws where the user has made too many requests. */
  limitRate(user: string): void;
  read(request: Request): Promise<Body>;
  /** `env` is what Hono's adapter passes beside the request. */
  answer(request: Request, body: Body, caller: Caller, env: unknown): Promise<Response>;
}
