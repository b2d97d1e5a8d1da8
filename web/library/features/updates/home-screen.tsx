import type { ReactNode } from "react";
import { useLazy } from "../../ui/use-lazy.ts";

const loadAdvice = (): Promise<typeof import("./home-screen-advice.tsx")> =>
  import("./home-screen-advice.tsx");

export function isInIosBrowser(): boolean {
  const { userAgent, maxTouchPoints, standalone } = navigator as Navigator & { standalone?: boolean };
  // An iPad calls itself a Mac, but no Mac has a touch screen.
  const isIos = /iPhone|iPad/.test(userAgent) || (userAgent.includes("Macintosh") && maxTouchPoints > 1);
  return isIos && !standalone && !matchMedia("(display-mode: standalone)").matches;
}

/** On iOS an installed app shares no storage with the browser, so it is best installed before any work is done. */
export function HomeScreenAdvice({ signedIn }: { signedIn?: boolean }): ReactNode {
  const { module } = useLazy(loadAdvice, { wanted: isSecureContext && isInIosBrowser() });
  return module && (signedIn ? <module.MoveToTheApp /> : <module.InstallFirst />);
}
