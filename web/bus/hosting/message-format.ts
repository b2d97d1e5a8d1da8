import type { Call, Handled, News } from "./calls.ts";

/** What goes over the broadcast channel that a profile's tabs and worker share. */
export interface Broadcast extends News {
  /** A tab that hosts an engine itself repeats its calls to the others, with its claim to lead. */
  relayed?: Call;
  rank?: string;
}

/** What a page posts to the worker, with a port for the answer. It may post further calls to that port. */
export interface WorkerMessage {
  type: string;
  call: Call;
}

/** `false` where the worker could not handle the call. One that came by a port is first answered with `null`, for "heard". */
export type WorkerAnswer = Handled | false | null;
