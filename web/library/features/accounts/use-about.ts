import { useEffect } from "react";
import { type About, ACCOUNT_ROUTES } from "../../../../shared/library/accounts.ts";
import { createStore } from "../../ui/store.ts";
import { call } from "./call.ts";

const RETRY_AFTER_MS = 3000;

const known = createStore<{ about?: About; unreachable?: boolean }>({});

/** What the library says of itself to anyone. It keeps asking until the library answers. */
export function useAbout(): { about?: About; unreachable?: boolean } {
  useEffect(() => {
    let mounted = true;
    const ask = async (): Promise<void> => {
      if (!mounted) return;
      try {
        known.set({ about: await call(ACCOUNT_ROUTES.about, undefined) });
      } catch {
        known.set({ ...known.get(), unreachable: true });
        setTimeout(ask, RETRY_AFTER_MS);
      }
    };
    void ask();
    return () => {
      mounted = false;
    };
  }, []);
  return known.useValue();
}
