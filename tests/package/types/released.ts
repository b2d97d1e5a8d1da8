// What compiled against a release, where a type has since gained a parameter or a field.
import type { Client, Live, Sent, SyncStatus } from "alexandria-sync/client";
import {
  type Collection,
  collection,
  type Message,
  type Outcome,
  type QueryType,
  query,
} from "alexandria-sync/messages";
import type { Access, QueryContext, ServerOptions } from "alexandria-sync/server";
import * as v from "valibot";
import { type App, answer, MyNotes, NoteById, Notes, supply } from "./notes.ts";

declare const options: ServerOptions<App>;

export const logged: ServerOptions<App> = {
  ...options,
  authorize(user, access) {
    console.log(user.role, access.name);
    return options.authorize?.(user, access) ?? false;
  },
};

export const forwarded: ServerOptions<App> = {
  ...options,
  authorize: (...args) => options.authorize?.(...args) ?? false,
};

export const mayUse: ((user: App["user"], access: Access) => boolean | Promise<boolean>) | undefined =
  options.authorize;

export const statusInAStory: SyncStatus = {
  user: "ann",
  connection: "offline",
  waiting: 3,
  problems: 0,
  lastContact: undefined,
  host: "worker",
  storageError: undefined,
};

export async function sendAll(client: Client, commands: Message<"command">[]): Promise<Outcome> {
  const sent: Sent = await client.send(...commands);
  return sent.outcome;
}

export function withOwnStatus(client: Client, status: Live<SyncStatus>): Client {
  return { ...client, status };
}

export function withOwnSend(client: Client): Client {
  return { ...client, send: (...commands: Message<"command">[]): Promise<Sent> => client.send(...commands) };
}

export function withInferredSend(client: Client): Client {
  return { ...client, send: (...commands) => client.send(...commands) };
}

const Count: QueryType<void, void, number> = query<number>("Count", { response: v.number() });
answer<void, number>(Count, () => 1);

// Two declarations that give the same are of one type, whatever their schemas take.
const FromText = v.pipe(v.string(), v.transform(Number));
const Plain = query("Plain", { response: v.number() });
const Parsed = query("Parsed", { response: FromText });
export const answers = [Plain, Parsed].map((each) => answer(each, () => 1));
export const queries: (typeof Plain)[] = [Parsed, Count];
const Numbers = collection("Numbers", { row: v.number(), key: String });
export const collections: (typeof Numbers)[] = [collection("Texts", { row: FromText, key: String })];

export const Tags: Collection<string> = collection<string>("Tags", { row: v.string(), key: (tag) => tag });

// An answer's `user` and an inline `dependsOn` take their types from the call, whatever options it has.
answer(NoteById, ({ id }, { user }) => ({ id, text: user.role }), {
  dependsOn: ({ id }, user) => [id, user.role],
});
answer(MyNotes, (_, context) => [{ id: context.user.id, text: "" }], { dependsOn: [Notes, "news"] });
answer(MyNotes, (_, { user }) => [{ id: user.id, text: "" }], {});
answer(MyNotes, (_, { user }) => [{ id: user.id, text: "" }], undefined);
const readMine = (_: unknown, { user }: QueryContext<App>) => [{ id: user.id, text: "" }];
answer(MyNotes, readMine, { dependsOn: (_, { role }) => [role] });

export const answerOptions: Parameters<typeof answer>[2] = {};
export const loggedAnswer: typeof answer = (declared, run, options) => answer(declared, run, options);
export const loggedSupply: typeof supply = (declared, run) => supply(declared, run);

const Moods = collection("Moods", {
  row: v.object({ mood: v.picklist(["good", "bad"]) }),
  key: ({ mood }) => mood,
});
supply(Moods, async (keys) => keys.map(() => ({ mood: "good" })));
supply(Moods, () => []);
supply<string>(Tags, (keys) => keys);
answer(MyNotes, (_, { user }) => [{ id: user.id, text: "" }], JSON.parse("{}"));
answer(MyNotes, (_, { user }) => [{ id: user.id, text: "" }], answerOptions);
