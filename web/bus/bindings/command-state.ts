// What `useCommand` does in every UI library.
import type { CommandType } from "../../../shared/bus/messages/declarations.ts";
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { Change, Client, Sent } from "../client/types.ts";

export interface SendProgress<Result> {
  /** Of this component's last send. `unsent` means that it was invalid, or could not be stored. */
  readonly status: "idle" | "waiting" | "unsent" | Outcome["status"];
  readonly reason?: string;
  /** Once it is accepted, where the command declares one. */
  readonly result?: Result;
}

export interface CommandState<In, Out, Result = unknown> extends SendProgress<Result> {
  /** Resolves once the command is stored. Rejects, and sets `status` to `unsent`, if it cannot be. */
  send(input: In): Promise<Sent<[Result]>>;
  /** This kind of command's changes, from any tab and from before a restart, followers too. */
  readonly changes: readonly (Change & { readonly input: Out })[];
}

export const IDLE: SendProgress<never> = { status: "idle" };

/** Sends a command, and tells `show` what becomes of it, until a later send has begun. */
export type SendAndShow<Result> = <In, Out>(
  client: Client,
  command: CommandType<In, Out, Result>,
  input: In,
) => Promise<Sent<[Result]>>;

export function showLastSend<Result>(show: (progress: SendProgress<Result>) => void): SendAndShow<Result> {
  let sends = 0;
  return (client, command, input) => {
    const mine = ++sends;
    const showIfLast = (progress: SendProgress<Result>): void => {
      if (mine === sends) show(progress);
    };
    showIfLast({ status: "waiting" });
    const sent = client.send(command(input));
    sent.then(
      ({ outcome }) =>
        outcome.then((told) =>
          showIfLast(told.status === "accepted" ? { status: "accepted", result: told.results?.[0] } : told),
        ),
      (error: Error) => showIfLast({ status: "unsent", reason: error.message }),
    );
    return sent;
  };
}

export function commandState<In, Out, Result>(
  command: CommandType<In, Out, Result>,
  send: CommandState<In, Out, Result>["send"],
  { status, reason, result }: SendProgress<Result>,
  allChanges: readonly Change[],
): CommandState<In, Out, Result> {
  let changes: CommandState<In, Out>["changes"] | undefined;
  return {
    status,
    reason,
    result,
    send,
    // Picked out only where a component reads them, since a long outbox makes that slow.
    get changes() {
      changes ??= allChanges
        .flatMap((change) => [change, ...(change.followers ?? [])])
        .flatMap((change) => {
          const own = change.commands.find(({ name }) => name === command.name);
          return own ? [{ ...change, input: own.input as Out }] : [];
        });
      return changes;
    },
  };
}
