import { useEffect, useState } from "react";
import { CATALOGUE_OFF } from "../../../../../shared/library/public-catalogue.ts";
import type { Route } from "../../../../../shared/library/route.ts";
import { type CallError, call } from "../../accounts/call.ts";

const RETRY_AFTER_MS = 4000;

export interface PublicAnswer<Answer> {
  /** The last that came, which may be to an earlier question. */
  answer?: Answer;
  /** Why this question has none yet. */
  error?: CallError;
  /** Neither an answer nor an error has come for this question. */
  waiting: boolean;
  retry(): void;
}

/** Calls a route whenever the body changes, and goes on trying while the library is busy or out of reach. */
export function usePublicAnswer<Body, Answer>(route: Route<Body, Answer>, body: Body): PublicAnswer<Answer> {
  const question = JSON.stringify(body ?? null);
  const [state, setState] = useState<{ question?: string; answer?: Answer; error?: CallError }>({});
  const [retries, setRetries] = useState(0);

  // biome-ignore lint/correctness/useExhaustiveDependencies: a retry asks the same question again
  useEffect(() => {
    let isWanted = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const ask = (): Promise<void> =>
      call(route, JSON.parse(question)).then(
        (answer) => {
          if (isWanted) setState({ question, answer });
        },
        (error: CallError) => {
          if (!isWanted) return;
          setState(({ answer }) => ({ question, answer, error }));
          if (error.code !== CATALOGUE_OFF) timer = setTimeout(ask, RETRY_AFTER_MS);
        },
      );
    void ask();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [route, question, retries]);

  return {
    answer: state.answer,
    error: state.error,
    waiting: state.question !== question,
    retry() {
      setState({ ...state, question: undefined });
      setRetries(retries + 1);
    },
  };
}
