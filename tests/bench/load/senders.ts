import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import {
  type Envelope,
  FIRST_ACCESS,
  type PollRequest,
  type Reply,
  type SendRequest,
} from "../../../shared/bus/protocol/wire.ts";
import { randomId } from "../../../shared/bus/random.ts";
import type { Connection } from "./connection.ts";
import { checkList, collectionScreen, isSampled, noteOf, queryScreen, type Screen } from "./sent-notes.ts";

export interface Sender {
  /** Sends the next `count` notes of one user. The bus takes them in one request. */
  (connection: Connection, count?: number): Promise<void>;
  /** Polls again after each reply, for as long as the connection lasts. */
  keepPolling?(connection: Connection): Promise<never>;
}

function plainSenderTo(path: "/notes" | "/notes-and-list", user: string): Sender {
  let sent = 0;
  return async (connection, count = 1) => {
    for (let left = count; left > 0; left--) {
      const reply = await connection.post(path, JSON.stringify(noteOf(user, ++sent)));
      if (!reply.startsWith('{"status":"accepted"')) throw new Error(`Not accepted: ${reply.slice(0, 300)}`);
      if (path === "/notes-and-list" && isSampled(user)) checkList(user, sent, () => JSON.parse(reply).notes);
    }
  };
}

/** Speaks the wire format as the engine does, field for field. */
function deviceSender(user: string, screen: Screen, { polls }: { polls: boolean }): Sender {
  const client = randomId(Math.random);
  const cursors: PollRequest["cursors"] = { client: null, user: null };
  let previous: Envelope["previous"];

  function envelope(): Envelope {
    const nonce = randomId(Math.random, 2);
    return {
      nonce,
      user,
      client,
      settled: previous?.sequence ?? 0,
      previous,
      accepts: ["patches", "scopes"],
    };
  }

  async function send(connection: Connection, count = 1): Promise<void> {
    const settled = previous?.sequence ?? 0;
    const now = Date.now();
    const batches = Array.from({ length: count }, (_, index) => {
      const sequence = settled + index + 1;
      const commands = [{ name: "AddNote", version: 1, input: noteOf(user, sequence) }];
      return { id: randomId(Math.random), sequence, sentAt: now, notBefore: previous?.at, commands };
    });
    const request: SendRequest = Object.assign(envelope(), { now, batches, queries: screen.affected() });
    const text = await connection.post("/bus/v1/send", JSON.stringify(request));
    const reply: Reply = JSON.parse(text);
    if (reply.outcomes?.filter(({ outcome }) => outcome.status === "accepted").length !== count)
      throw new Error(`Not all were accepted: ${text.slice(0, 300)}`);
    if (request.queries.length > 0) screen.store(reply.snapshot, settled);
    previous = { id: batches.at(-1)?.id as string, sequence: settled + count, at: reply.now };
  }

  async function keepPolling(connection: Connection): Promise<never> {
    for (;;) {
      const asked = { holdMs: LIMITS.holdMs, cursors, watched: [screen.watched()], failed: [] };
      const request: PollRequest = Object.assign(envelope(), asked, { access: FIRST_ACCESS });
      const reply: Reply = JSON.parse(await connection.post("/bus/v1/poll", JSON.stringify(request)));
      for (const { stream, cursor } of reply.streams ?? []) cursors[stream] = cursor;
      if (reply.snapshot) screen.store(reply.snapshot, request.settled);
    }
  }

  return polls ? Object.assign(send, { keepPolling }) : send;
}

/** Each reply lists the user's latest notes. */
export const plainSender = (user: string): Sender => plainSenderTo("/notes-and-list", user);
export const plainWriteSender = (user: string): Sender => plainSenderTo("/notes", user);

/** Each request asks for the user's latest notes, and names the response that the device holds. */
export const busSender = (user: string): Sender => deviceSender(user, queryScreen(user), { polls: false });
export const pollingSender = (user: string): Sender => deviceSender(user, queryScreen(user), { polls: true });

/** For `servers/bus-rows.ts`, whose command predicts a row of a collection. */
export const rowSender = (user: string): Sender =>
  deviceSender(user, collectionScreen(user), { polls: false });
export const pollingRowSender = (user: string): Sender =>
  deviceSender(user, collectionScreen(user), { polls: true });
