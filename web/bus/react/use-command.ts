import { useCallback, useMemo, useState } from "react";
import type { CommandType } from "../../../shared/bus/messages/declarations.ts";
import {
  type CommandState,
  commandState,
  IDLE,
  type SendProgress,
  showLastSend,
} from "../bindings/command-state.ts";
import { useChanges } from "./hooks.ts";
import { useClient } from "./provider.ts";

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
  const changes = useChanges();
  const [progress, setProgress] = useState<SendProgress<Result>>(IDLE);
  const [sendAndShow] = useState(() => showLastSend<Result>(setProgress));
  const send = useCallback(
    (input: In) => sendAndShow(client, command, input),
    [sendAndShow, client, command],
  );
  return useMemo(() => commandState(command, send, progress, changes), [command, send, progress, changes]);
}
