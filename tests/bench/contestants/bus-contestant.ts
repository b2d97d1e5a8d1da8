import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import { type Client, createClient } from "../../../web/bus/client/index.ts";
import * as listMessages from "../apps/listed-notes.ts";
import * as messages from "../apps/notes.ts";
import { type Contestant, userId } from "./contestant.ts";
import { firstValue } from "./first-value.ts";

export const client: Client = createClient({ messages: { ...messages, ...listMessages } });

export async function openBus(): Promise<Contestant> {
  client.setUser(userId());
  return {
    add: (note) => client.send(messages.AddNote(note)),
    addAll(notes) {
      const commands = notes.map((note) => messages.AddNote(note));
      const sends: Promise<unknown>[] = [];
      while (commands.length > 0) sends.push(client.send(...commands.splice(0, LIMITS.commandsPerBatch)));
      return Promise.all(sends);
    },
    edit: (note) => client.send(listMessages.EditNote(note)),
    async countWaiting() {
      await firstValue(client.status, ({ user }) => user);
      return client.changes.get().flatMap(({ commands }) => commands).length;
    },
    connect: () =>
      firstValue(client.status, ({ connection, host }) => connection === "online" && host === "worker"),
    drain() {
      client.sync();
      return firstValue(client.status, ({ waiting }) => waiting === 0);
    },
    watch(show) {
      const notes = client.query(messages.Notes());
      notes.subscribe(() => {
        const { data } = notes.get();
        if (data) show(data);
      });
    },
  };
}
