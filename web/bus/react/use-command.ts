import { useCallback, useMemo, useRef, useState } from "react";
import type { CommandType } from "../../../shared/bus/messages/declarations.ts";
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { Change, Sent } from "../client/types.ts";
import { useChanges } from "./hooks.ts";
import { useClient } from "./provider.ts";

interface Progress<Result> {
  /** Of this component's last send. `unsent` means that it was invalid, or could not be stored. */
  readonly status: "idle" | "waiting" | "unsent" | Outcome["status"];
  readonly reason?: string;
  /** Once it is accepted, where the command declares one. */
  readonly result?: Result;
}

export interface CommandState<In, Out, Result = unknown> extends Progress<Result> {
  /** Resolves once the command is stored. Rejects, and sets `status` to `unsent`, if it cannot be. */
  send(input: In): Promise<Sent<[Result]>>;
  /** This kind of command's changes, from any tab and from before a restart, followers too. */
  readonly changes: readonly (Change & { readonly input: Out })[];
}

/**
 * Sends a command, and follows what becomes of it.
 *
 * @example
 * const add = useCommand(AddNote);
 * <button onClick={() => add.send({ text })}>Add</button>
 */
export function useCommand<In, Out, Result = unknown>(
  command: CommandType<In, Out, Result>,
): CommandState<In, Out, Result> {
  const client = useClient();
  const all = useChanges();
  const [progress, setProgress] = useState<Progress<Result>>({ status: "idle" });
  const sends = useRef(0);

  const send = useCallback(
    (input: In): Promise<Sent<[Result]>> => {
      const mine = ++sends.current;
      const show = (next: Progress<Result>): void => {
        if (mine === sends.current) setProgress(next);
      };
      show({ status: "waiting" });
      const sent = client.send(command(input));
      sent.then(
        ({ outcome }) =>
          outcome.then((told) =>
            show(told.status === "accepted" ? { status: "accepted", result: told.results?.[0] } : told),
          ),
        (error: Error) => show({ status: "unsent", reason: error.message }),
      );
      return sent;
    },
    [client, command],
  );

  // Picked out only where a component reads them, since a long outbox makes that slow.
  return useMemo(() => {
    let changes: CommandState<In, Out>["changes"] | undefined;
    return {
      status: progress.status,
      reason: progress.reason,
      result: progress.result,
      send,
      get changes() {
        changes ??= all
          .flatMap((change) => [change, ...(change.followers ?? [])])
          .flatMap((change) => {
            const own = change.commands.find(({ name }) => name === command.name);
            return own ? [{ ...change, input: own.input as Out }] : [];
          });
        return changes;
      },
    };
  }, [all, command, progress, send]);
}
