import { useState } from "react";
import { CallError } from "./call.ts";

interface Attempt {
  busy: boolean;
  /** What went wrong, unless one of the form's fields is at fault. */
  error: string | undefined;
  errorIn(field: string): string | undefined;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Follows something that needs the server, for a form that shows errors beside `fields`. */
export function useAttempt(fields: readonly string[] = []): Attempt {
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<Error>();
  const atFault = fields.find((field) => failure instanceof CallError && failure.field === field);
  return {
    busy,
    error: atFault ? undefined : failure?.message,
    errorIn: (field) => (field === atFault ? failure?.message : undefined),
    async run(work) {
      if (busy) return;
      setBusy(true);
      setFailure(undefined);
      await work().catch(setFailure);
      setBusy(false);
    },
  };
}
