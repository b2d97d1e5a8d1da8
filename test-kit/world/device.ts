import type { Clock } from "../../shared/bus/clock.ts";
import type { AppTypes } from "../../sync-server/bus/index.ts";
import { controlsOf } from "../../web/bus/client/build-client.ts";
import type { State } from "../../web/bus/storage/format.ts";
import { Profile, type ProfileOptions } from "./profile.ts";
import { Line, type Serve } from "./simulated-network.ts";

/** A browser profile with a network and a clock of its own. */
export class Device {
  readonly line: Line;
  readonly profile: Profile;
  /** How far its clock is ahead. */
  skew = 0;

  constructor(options: Omit<ProfileOptions, "fetch">, serve: Serve) {
    const { now, after } = options.clock;
    const clock: Clock = { now: () => now() + this.skew, after };
    this.line = new Line(options.clock, serve);
    this.profile = new Profile({ ...options, clock, fetch: this.line.fetch });
  }

  /** What its store holds at this moment. */
  get state(): State | undefined {
    return this.profile.disk.peek("state", 0) as State | undefined;
  }

  /** Changes the cookie alone. A request under way sees the same user's new role, or the end of the sign-in. */
  setCookie(user: AppTypes["user"] | undefined): void {
    const same = user !== undefined && this.line.signIn.user?.id === user.id;
    this.line.signIn.user = same ? user : undefined;
    if (!same) this.line.signIn = { user };
  }

  /** Tells the tabs, as a browser's `online` and `offline` events do. */
  setOnline(online: boolean): void {
    if (online) this.line.online = true;
    else this.line.cut();
    for (const { client } of this.profile.tabs) controlsOf.get(client)?.beat("anew");
  }

  /** Whether it has done all that it can, given that no request is on its way. */
  isQuiet(): boolean {
    return [...this.profile.tabs].every(({ client }) => {
      const { user, waiting, connection } = client.status.get();
      if (!this.line.online || !user) return true;
      if (this.line.signIn.user?.id !== user) return connection === "signed-out";
      return waiting === 0 && connection === "online" && this.line.heldPolls > 0;
    });
  }
}
