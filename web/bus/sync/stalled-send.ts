// A large send may take minutes, and nothing tells how far it has come. If the polls failed while it was under
// way, it has most likely gone into a dead link. It is not enough that it began while the status was offline:
// so does every healthy send just after the network returns.
import type { Connection } from "./context.ts";
import type { Step } from "./retry-loop.ts";

export interface StalledSendWatch<Hint> {
  /** The sender's step, watched. */
  step: Step<Hint>;
  /** Gives whether to start the send again. */
  onConnection(connection: Connection): boolean;
}

export function watchForStalledSend<Hint>(send: Step<Hint>): StalledSendWatch<Hint> {
  let underWay: "no" | "yes" | "since an outage" = "no";
  /** Only once until a send succeeds, since on a slow link the upload itself may make the polls fail. */
  let hasStartedAgain = false;

  return {
    async step(abort, hint) {
      underWay = "yes";
      try {
        const next = await send(abort, hint);
        hasStartedAgain = false;
        return next;
      } finally {
        underWay = "no";
      }
    },
    onConnection(connection) {
      if (connection === "offline" && underWay === "yes") underWay = "since an outage";
      const startsAgain = connection === "online" && underWay === "since an outage" && !hasStartedAgain;
      hasStartedAgain ||= startsAgain;
      return startsAgain;
    },
  };
}
