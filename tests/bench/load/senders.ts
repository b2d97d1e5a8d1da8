import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Reply } from "../../../shared/bus/protocol/wire.ts";
import type { Connection } from "./connection.ts";
import { checkList, collectionScreen, isSampled, noteOf, queryScreen, type Screen } from "./sent-notes.ts";
import { WireClient } from "./wire-client.ts";

export interface Sender {
  /** Sends the next `count` notes of one user. The bus gets them in one request, and again any that it leaves. */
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

function deviceSender(user: string, screen: Screen, { polls }: { polls: boolean }): Sender {
  const client = new WireClient(user);

  async function send(connection: Connection, count = 1): Promise<void> {
    const commands = Array.from({ length: count }, (_, index) => ({
      name: screen.command,
      version: 1,
      input: noteOf(user, client.settled + index + 1),
    }));
    while (commands.length > 0) {
      const request = client.sendRequest(commands, screen.affected());
      const reply: Reply = JSON.parse(await connection.post("/bus/v1/send", JSON.stringify(request)));
      commands.splice(0, client.takeSendReply(reply));
      if (request.queries.length > 0) screen.store(reply.snapshot, request.settled);
    }
  }

  async function keepPolling(connection: Connection): Promise<never> {
    for (;;) {
      const request = client.pollRequest([screen.watched()], LIMITS.holdMs);
      const reply: Reply = JSON.parse(await connection.post("/bus/v1/poll", JSON.stringify(request)));
      client.takePollReply(reply);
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
