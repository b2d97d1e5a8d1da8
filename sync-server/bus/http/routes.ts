import { Hono } from "hono";
import { decodePoll, decodeSend } from "../../../shared/bus/protocol/decode-request.ts";
import { BUS_PATH, type Envelope, type Reply } from "../../../shared/bus/protocol/wire.ts";
import { createReceiver } from "../commands/receive-batches.ts";
import type { Polls } from "../polls/polls.ts";
import { prepareQuestion } from "../queries/questions.ts";
import { takeSnapshot } from "../queries/snapshot.ts";
import type { AppTypes } from "../runtime/context.ts";
import type { ServerOptions } from "../runtime/options.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import type { Caller, Clients } from "./client-registry.ts";
import { hangUpOf } from "./hang-up.ts";
import { createRateLimit } from "./rate-limit.ts";
import { checkOrigin, readBody } from "./read-request.ts";
import { replyResponse } from "./reply-response.ts";
import { RequestError } from "./request-error.ts";

export interface Http {
  routes: Hono;
  /** Refuses new requests, and resolves once those under way are answered. */
  close(): Promise<void>;
}

const unavailable = (): Response =>
  new RequestError(503, "unavailable", "The server cannot do this just now. Try again.").toResponse();

function signedIn(user: User | null | undefined): User {
  if (!user) throw new RequestError(401, "signed-out", "Sign in to go on.");
  return user;
}

export function createHttp(
  runtime: Runtime,
  { authenticate, origins = [] }: Pick<ServerOptions<AppTypes>, "authenticate" | "origins">,
  clients: Clients,
  polls: Polls,
): Http {
  const { clock, hooks } = runtime;
  const receive = createReceiver(runtime);
  const limitRate = createRateLimit(clock, runtime.settings.requestsPerSecond);
  let underWay = 0;
  let closing: Promise<void> | undefined;
  let drained = (): void => {};

  function callerOf(request: Request, body: Envelope, user: User): Caller | Promise<Caller> {
    if (user.id !== body.user) throw new RequestError(401, "wrong-user", "Another user is signed in.");
    return clients.claim(body.client, user, request);
  }

  async function send(request: Request, user: User): Promise<string> {
    const body = await readBody(request, decodeSend);
    await callerOf(request, body, user);
    const { outcomes, restored } = await receive(body, user);
    const reply: Reply = { nonce: body.nonce, outcomes, restored, now: clock.now() };
    if (body.queries.length && !reply.restored) {
      const distinct = new Map(body.queries.map((query) => [query.key, query])).values();
      const questions = await Promise.all(
        [...distinct].map((query) => prepareQuestion(runtime, user, query)),
      );
      try {
        reply.snapshot = await takeSnapshot(runtime, body, user, questions);
      } catch (error) {
        // The outcomes are committed, and worth telling without the responses.
        if (!reply.outcomes?.length) throw error;
        hooks.onError(error, { during: "query" });
      }
    }
    return JSON.stringify(reply);
  }

  async function poll(request: Request, user: User, env: unknown): Promise<string> {
    const body = await readBody(request, decodePoll);
    const identify = async (): Promise<Caller> =>
      callerOf(request, body, signedIn(await authenticate(request)));
    return polls.answer(body, await callerOf(request, body, user), identify, hangUpOf(request, env));
  }

  async function serve(request: Request, env: unknown, handle: typeof poll): Promise<Response> {
    if (closing) return unavailable();
    underWay++;
    try {
      checkOrigin(request, origins);
      const user = signedIn(await authenticate(request));
      limitRate(user.id);
      return await replyResponse(request, await handle(request, user, env));
    } catch (error) {
      if (error instanceof RequestError) return error.toResponse();
      hooks.onError(error, { during: "request" });
      return unavailable();
    } finally {
      if (--underWay === 0) drained();
    }
  }

  const routes = new Hono();
  for (const [name, handle] of Object.entries({ send, poll })) {
    // One handler for each path lets Hono skip its middleware chain.
    routes.all(`${BUS_PATH}/${name}`, ({ req, env }) =>
      req.method === "POST"
        ? serve(req.raw, env, handle)
        : new RequestError(405, "wrong-method", "The bus takes POST requests only.").toResponse(),
    );
  }

  return {
    routes,
    close() {
      closing ??= new Promise((resolve) => {
        drained = resolve;
        if (underWay === 0) resolve();
      });
      polls.close();
      return closing;
    },
  };
}
