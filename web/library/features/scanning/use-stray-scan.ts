import { useEffect, useEffectEvent } from "react";
import { createBurst, takesTyping } from "./burst.ts";

/** Catches a scan that no field takes. Left alone, its Enter would press whichever button has the focus. */
export function useStrayScan(onScan: (code: string) => void): void {
  const report = useEffectEvent(onScan);
  useEffect(() => {
    const follow = createBurst();
    const listen = (event: KeyboardEvent): void => {
      const code = takesTyping(event.target) ? undefined : follow(event);
      if (!code) return;
      event.preventDefault();
      if (!document.querySelector("dialog[open]")) report(code);
    };
    addEventListener("keydown", listen);
    return () => removeEventListener("keydown", listen);
  }, []);
}
