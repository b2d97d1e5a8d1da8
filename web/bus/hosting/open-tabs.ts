import type { Clock } from "../../../shared/bus/clock.ts";
import { type Interest, watches } from "../sync/interest.ts";

/** Longer than a minute, since a hidden tab's heartbeat may come only that often. */
const INTEREST_LASTS_MS = 90_000;

/** What each tab has on screen, as far as an engine has heard. */
export interface OpenTabs {
  set(tab: string, interest: Interest): void;
  remove(tab: string): void;
  interests(): Interest[];
  isWatched(key: string): boolean;
}

/** A tab that crashes says no goodbye, so one that stays silent is removed too. */
export function trackOpenTabs(clock: Clock, onNoneLeft: () => void): OpenTabs {
  const tabs = new Map<string, { interest: Interest; cancelExpiry(): void }>();
  const interests = (): Interest[] => [...tabs.values()].map(({ interest }) => interest);

  function remove(tab: string): void {
    tabs.get(tab)?.cancelExpiry();
    tabs.delete(tab);
    if (tabs.size === 0) onNoneLeft();
  }

  return {
    set(tab, interest) {
      tabs.get(tab)?.cancelExpiry();
      tabs.set(tab, { interest, cancelExpiry: clock.after(INTEREST_LASTS_MS, () => remove(tab)) });
    },
    remove,
    interests,
    isWatched: (key) => interests().some((interest) => watches(interest, key)),
  };
}
