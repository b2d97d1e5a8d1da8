import { Hono } from "hono";
import { decodePoll, decodeSend } from "../../../shared/bus/protocol/decode-request.ts";
import { isName, nameRule } from "../../../shared/bus/protocol/names.ts";
import {
  BUS_PATH,
  type Envelope,
  type PollRequest,
  type SendRequest,
} from "../../../shared/bus/protocol/wire.ts";
import { createReceiver } from "../commands/receive-batches.ts";
import { encodeReply, type ReplyParts } from "../polls/encode-reply.ts";
import type { Polls } from "../polls/polls.ts";
import type { Caller } from "../polls/reply-plan.ts";
import { prepareQuestion } from "../queries/questions.ts";
import { takeSnapshot } from "../queries/snapshot.ts";
import { askerOf } from "../queries/source.ts";
import type { AppTypes } from "../runtime/context.ts";
import { inTime } from "../runtime/deadline.ts";
import type { ServerOptions } from "../runtime/options.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { readWipe } from "../storage/wipes.ts";
import { createAccessReader } from "../streams/heads.ts";
import { checkOrigin } from "./check-origin.ts";
import type { ClientRegistry } from "./client-registry.ts";
import type { Endpoint } from "./endpoint.ts";
import { createFileEndpoints } from "./file-endpoints.ts";
import { hangUpOf } from "./hang-up.ts";
import { createRateLimit } from "./rate-limit.ts";
import { readBody } from "./read-request.ts";
import { RefusedRequest } from "./refused-request.ts";
import { errorResponse, replyResponse } from "./responses.ts";

interface Http {
  routes: Hono;
  /** Refuses new requests, and resolves once those under way are answered. */
  close(): Promise<void>;
}

function unavailable(): Response {
  return errorResponse(new RefusedRequest("unavailable", "The server cannot do this just now. Try again."));
}

export function createHttp(
  runtime: Runtime,
  { authenticate, origins = [] }: Pick<ServerOptions<AppTypes>, "authenticate" | "origins">,
  clients: ClientRegistry,
  polls: Polls,
): Http {
  const { clock, hooks, settings } = runtime;
  const receiveBatches = createReceiver(runtime);
  const readAccess = createAccessReader(runtime.transactions.db, clock);
  const limitRate = createRateLimit(clock, settings.requestsPerSecond);
  let requestsUnderWay = 0;
  let closing: Promise<void> | undefined;
  let onDrained = (): void => {};

  async function signedInUser(request: Request): Promise<User> {
    const user = await inTime(clock, settings.handlerTimeoutMs, authenticate(request));
    if (!user) throw new RefusedRequest("signed-out", "Sign in to go on.");
    if (!isName(user.id))
      throw new TypeError(`authenticate gave a user with a bad id. ${nameRule("A user's id")}`);
    return user;
  }

  /** Refuses the request unless both its client and the account that it acts for are the signed-in user's. */
  function admitCaller(request: Request, body: Envelope, user: User): Caller | Promise<Caller> {
    if (user.id !== body.user) throw new RefusedRequest("wrong-user", "Another user is signed in.");
    return clients.claim(body.client, user, request);
  }

  async function send(request: Request, body: SendRequest, { user }: Caller): Promise<Response> {
    const { outcomes, restored } = await receiveBatches(body, user);
    const reply: ReplyParts = { nonce: body.nonce, outcomes, restored, now: clock.now() };
    if (body.queries.length && !restored) {
      const distinct = [...new Map(body.queries.map((query) => [query.key, query])).values()];
      try {
        const access = await readAccess(user.id);
        const questions = await Promise.all(distinct.map((query) => prepareQuestion(runtime, user, query)));
        reply.snapshot = await takeSnapshot(runtime, askerOf(body, "send", { access }), user, questions);
      } catch (error) {
        // The outcomes are committed, and worth telling without the responses.
        if (outcomes.length === 0) throw error;
        hooks.onError(error, { during: "query" });
      }
    }
    return replyResponse(request, encodeReply(reply));
  }

  async function poll(request: Request, body: PollRequest, caller: Caller, env: unknown): Promise<Response> {
    if (polls.isPastLimit(caller.user.id, body.client)) {
      const reason = `A user may hold at most ${settings.pollsPerUser} polls at once.`;
      throw new RefusedRequest("too-many-polls", reason, { retryAfterSeconds: 5 });
    }
    const reauthenticate = async (): Promise<Caller> =>
      admitCaller(request, body, await signedInUser(request));
    return replyResponse(
      request,
      await polls.answer({ request: body, caller, reauthenticate }, hangUpOf(request, env)),
    );
  }

  /** A disabled user has no sign-in to be known by. Only their device knows its client's id. */
  async function wipeFor(body: Envelope | undefined): Promise<number | undefined> {
    try {
      return body && (await readWipe(runtime.transactions.db, body.client));
    } catch (error) {
      hooks.onError(error, { during: "request" });
      return undefined;
    }
  }

  async function serve(request: Request, env: unknown, endpoint: Endpoint): Promise<Response> {
    if (closing) return unavailable();
    requestsUnderWay++;
    let body: Envelope | undefined;
    try {
      checkOrigin(request, origins);
      const user = await signedInUser(request);
      endpoint.limitRate(user.id);
      body = await endpoint.read(request);
      return await endpoint.answer(request, body, await admitCaller(request, body, user), env);
    } catch (error) {
      if (!(error instanceof RefusedRequest)) {
        hooks.onError(error, { during: "request" });
        return unavailable();
      }
      if (error.status !== 401) return errorResponse(error);
      body ??= await endpoint.read(request).catch(() => undefined);
      return errorResponse(error, await wipeFor(body));
    } finally {
      if (--requestsUnderWay === 0) onDrained();
    }
  }

  const routes = new Hono();
  const endpoints: Record<string, Endpoint> = {
    send: { limitRate, read: (request) => readBody(request, decodeSend), answer: send },
    poll: { limitRate, read: (request) => readBody(request, decodePoll), answer: poll },
    ...createFileEndpoints(runtime),
  };
  for (const [name, endpoint] of Object.entries(endpoints)) {
    // One handler for each path lets Hono skip its middleware chain.
    routes.all(`${BUS_PATH}/${name}`, ({ req, env }) =>
      req.method === "POST"
        ? serve(req.raw, env, endpoint)
        : errorResponse(new RefusedRequest("wrong-method", "The bus takes POST requests only.")),
    );
  }

  return {
    routes,
    close() {
      closing ??= new Promise((resolve) => {
        onDrained = resolve;
        if (requestsUnderWay === 0) resolve();
      });
      polls.close();
      return closing;
    },
  };
}
