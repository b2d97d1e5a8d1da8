import type { Collection, Query } from "../shared/bus/messages/declarations.ts";
import type { AppTypes } from "../sync-server/bus/index.ts";
import type { Client, FileState, Live } from "../web/bus/client/types.ts";
import type { Device } from "./world/device.ts";

/** One browser profile, with a real client, a real engine and storage in memory. */
export interface TestDevice<User = AppTypes["user"]> {
  /** The first tab's client. A restart replaces it. */
  readonly client: Client;
  /**
   * Sends one batch, and settles. Offline, its `outcome` stays pending.
   *
   * @example
   * const { outcome } = await phone.send(AddNote({ text: "Buy milk" }));
   * expect(await outcome).toEqual({ status: "accepted" });
   */
  send: Client["send"];
  /**
   * Puts a query on screen, where it stays, and settles. Gives what the screen shows, predictions included.
   * Rejects where the server refuses the query.
   *
   * @example
   * expect(await phone.read(MyNotes())).toEqual(["Buy milk"]);
   */
  read<Response>(query: Query<Response>): Promise<Response | undefined>;
  /**
   * The same for a collection. Gives its rows by key.
   *
   * @example
   * expect((await phone.read(Sites)).get("mill")).toEqual({ id: "mill", name: "The mill" });
   */
  read<Row>(collection: Collection<Row>): Promise<ReadonlyMap<string, Row>>;
  /**
   * Puts a file on screen, where it stays, and settles. Gives what the screen shows.
   *
   * @example
   * const photo = await phone.client.attach(new Blob(["bytes"]));
   * await phone.send(AddPhoto({ photo }));
   * expect(await (await tablet.readFile(photo)).blob?.text()).toBe("bytes");
   */
  readFile(id: string): Promise<FileState>;
  /**
   * Cuts the network, and the requests under way.
   *
   * @example
   * phone.goOffline();
   */
  goOffline(): void;
  /**
   * Brings the network back, and settles.
   *
   * @example
   * await phone.goOnline();
   */
  goOnline(): Promise<void>;
  /**
   * The server gets the next batches that are sent, and its answer is lost.
   *
   * @example
   * phone.loseNextResponse();
   * await phone.send(AddNote({ text: "Only once" }));
   */
  loseNextResponse(): void;
  /**
   * Kills the tabs and the worker, opens one new tab on the same storage, and settles.
   *
   * @example
   * await phone.restart();
   */
  restart(): Promise<void>;
  /**
   * Opens another tab.
   *
   * @example
   * const second = phone.openTab();
   */
  openTab(): Client;
  /**
   * Signs a user in, or out with `null`, and settles. The same id with other fields changes a role.
   *
   * @example
   * await phone.signIn({ id: "ben" });
   */
  signIn(user: User | null): Promise<void>;
}

export function createTestDevice<User extends AppTypes["user"]>(
  device: Device,
  settle: () => Promise<void>,
): TestDevice<User> {
  const { profile, network } = device;
  const onScreen = new WeakSet<object>();
  let { client } = profile.openTab();

  async function show<T>(live: Live<T>): Promise<T> {
    if (!onScreen.has(live)) live.subscribe(() => {});
    onScreen.add(live);
    await settle();
    return live.get();
  }

  async function read(target: Query | Collection): Promise<unknown> {
    const live: Live<{ data?: unknown; rows?: unknown; error?: { code: string; reason: string } }> =
      target.kind === "query" ? client.query(target) : client.collection(target);
    const { data, rows, error } = await show(live);
    if (error) throw new Error(`${target.name} was not answered (${error.code}): ${error.reason}`);
    return rows ?? data;
  }

  return {
    get client() {
      return client;
    },
    read: read as TestDevice["read"],
    readFile: (id) => show(client.file(id)),
    async send(...commands) {
      const sent = await client.send(...commands);
      await settle();
      return sent;
    },
    goOffline: () => device.setOnline(false),
    goOnline() {
      device.setOnline(true);
      return settle();
    },
    loseNextResponse() {
      const usual = network.faultFor;
      network.faultFor = (request) => {
        if (request.path !== "send" || !network.online) return usual(request);
        network.faultFor = usual;
        return { lose: "response" };
      };
    },
    restart() {
      profile.quit();
      client = profile.openTab().client;
      return settle();
    },
    openTab: () => profile.openTab().client,
    async signIn(user) {
      device.setCookie(user ?? undefined);
      await client.setUser(user?.id ?? null);
      await settle();
    },
  };
}
