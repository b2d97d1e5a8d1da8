import { useCallback, useEffect, useRef, useState } from "react";
import { OPERATOR_ROUTES, type OperatorReport } from "../../../../shared/library/operator.ts";
import { useSyncStatus } from "../../../bus/react/index.ts";
import { call } from "../accounts/call.ts";

const EVERY_MS = 15_000;

interface ReportState {
  /** The last one that came, which stays when the next does not. */
  report?: OperatorReport & { at: number };
  error?: string;
}

/** The server's own state. It is asked for while the page is open, and is not kept on the device. */
export function useReport(): ReportState & { refresh(): Promise<void> } {
  const [state, setState] = useState<ReportState>({});
  const asked = useRef(0);
  const online = useSyncStatus().connection === "online";

  const refresh = useCallback(async (): Promise<void> => {
    const mine = ++asked.current;
    const news = await call(OPERATOR_ROUTES.report, undefined).then(
      (report) => ({ report: { ...report, at: Date.now() }, error: undefined }),
      (error: Error) => ({ error: error.message }),
    );
    if (mine === asked.current) setState((last) => ({ ...last, ...news }));
  }, []);

  useEffect(() => {
    void refresh();
    if (!online) return;
    const timer = setInterval(() => document.hidden || refresh(), EVERY_MS);
    return () => clearInterval(timer);
  }, [refresh, online]);

  return { ...state, refresh };
}
