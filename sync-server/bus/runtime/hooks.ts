import type { Hooks } from "./options.ts";

type OnError = NonNullable<Hooks["onError"]>;

/** The app's hooks, wrapped so that none throws. */
export type GuardedHooks = Hooks & { onError: OnError };

const printError: OnError = (error, where) => console.error("alexandria-sync:", where, error);

function guard<Args extends unknown[]>(
  hook: (...args: Args) => unknown,
  report: OnError,
): (...args: Args) => void {
  const failed = (error: unknown): void => report(error, { during: "hook" });
  return (...args) => {
    try {
      const result = hook(...args);
      if (result instanceof Promise) result.catch(failed);
    } catch (error) {
      failed(error);
    }
  };
}

/** What a hook throws goes to `onError`, and what `onError` throws goes to the console. */
export function guardHooks({ onArrival, onSend, onCompletion, onError }: Hooks = {}): GuardedHooks {
  const report = onError ? guard(onError, printError) : printError;
  return {
    onError: report,
    onArrival: onArrival && guard(onArrival, report),
    onSend: onSend && guard(onSend, report),
    onCompletion: onCompletion && guard(onCompletion, report),
  };
}
