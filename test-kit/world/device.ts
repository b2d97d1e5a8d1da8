import type { Clock } from "../../shared/bus/clock.ts";
import type { AppTypes } from "../../sync-server/bus/index.ts";
import { controlsOf } from "../../web/bus/client/controls.ts";
import type { StoredState } from "../../web/bus/storage/format.ts";
import type { Fetch } from "../../web/bus/sync/transport.ts";
import { Profile, type ProfileOptions } from "./profile.ts";
import { type Serve, SimulatedNetwork } from "./simulated-network.ts";

/** A browser profile with a network and a clock of its own. */
export class Device {
  readonly network: SimulatedNetwork;
  readonly profile: Profile;
  /** How far its clock is ahead of the server's. */
  clockSkewMs = 0;
  /** What its engines call. Replace it to give the app a `fetch` of its own. */
  fetch: Fetch = (url, init) => this.network.fetch(url, init);

  constructor(options: Omit<ProfileOptions, "fetch">, serve: Serve) {
    const { now, after } = options.clock;
    const clock: Clock = { now: () => now() + this.clockSkewMs, after };
    this.network = new SimulatedNetwork(options.clock, serve);
    this.profile = new Profile({ ...options, clock, fetch: (url, init) => this.fetch(url, init) });
  }

  /** The state record that its store holds at this moment. */
  get state(): StoredState | undefined {
    return this.profile.disk.peek("state", 0) as StoredState | undefined;
  }

  /**
   * Changes the cookie without telling the app. A request under way keeps the cookie that it left with, so it
   * sees a new role of the same user, and finds any other change as an expired sign-in.
   */
  setCookie(user: AppTypes["user"] | undefined): void {
    const sameUser = user !== undefined && this.network.signIn.user?.id === user.id;
    this.network.signIn.user = sameUser ? user : undefined;
    if (!sameUser) this.network.signIn = { user };
  }

  /** Switches the network and tells the tabs, as a browser's `online` and `offline` events do. */
  setOnline(online: boolean): void {
    if (online) this.network.online = true;
    else this.network.disconnect();
    for (const { client } of this.profile.tabs) controlsOf.get(client)?.beat("anew");
  }

  /** Whether it has nothing left to do: all is sent and a poll is held, or it is offline or signed out. */
  isIdle(): boolean {
    return [...this.profile.tabs].every(({ client }) => {
      const { user, waiting, filesWaiting = 0, connection } = client.status.get();
      if (!this.network.online || !user) return true;
      if (this.network.signIn.user?.id !== user) return connection === "signed-out";
      return waiting + filesWaiting === 0 && connection === "online" && this.network.heldPolls > 0;
    });
  }
}
