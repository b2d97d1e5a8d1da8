import { useEffectEvent, useLayoutEffect } from "react";

/** Hears every key pressed in the page, for exactly as long as the component is on screen. */
export function useKeyDown(onKeyDown: (event: KeyboardEvent) => void): void {
  const report = useEffectEvent(onKeyDown);
  // `useEffect` may run after the screen is shown, and a whole scan fits in that gap.
  useLayoutEffect(() => {
    const listen = (event: KeyboardEvent): void => report(event);
    addEventListener("keydown", listen);
    return () => removeEventListener("keydown", listen);
  }, []);
}
