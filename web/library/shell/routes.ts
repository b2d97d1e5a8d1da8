import { CircleUserRound, House, ListOrdered, type LucideIcon, Search, Settings } from "lucide-react";
import type { ComponentType } from "react";
import { useLocation } from "wouter";
import type { Permission } from "../../../shared/library/permissions.ts";
import StartScreen from "../features/start/start-screen.tsx";
import { useAccount } from "../features/viewer.ts";
import { useLazy } from "../ui/use-lazy.ts";

export type ScreenRoute = {
  /** A wouter pattern, such as `/members/:id?`. */
  path: string;
  needs?: Permission;
  /** Its place in the navigation. It leads to the path without its parameters. */
  link?: { label: string; icon: LucideIcon; staff?: true };
} & ({ screen: ComponentType } | { load(): Promise<{ default: ComponentType }> });

/** In the order of the navigation. A screen with `load` stays out of the first download. */
const ROUTES: readonly ScreenRoute[] = [
  { path: "/", screen: StartScreen, link: { label: "Home", icon: House } },
  {
    path: "/search",
    load: () => import("../features/search/search-screen.tsx"),
    link: { label: "Search", icon: Search },
  },
  {
    path: "/queue",
    load: () => import("../features/queue/queue-screen.tsx"),
    link: { label: "Queue", icon: ListOrdered },
  },
  {
    path: "/account",
    load: () => import("../features/accounts/account-screen.tsx"),
    link: { label: "Account", icon: CircleUserRound },
  },
  { path: "/changes", load: () => import("../features/changes/changes-screen.tsx") },
  {
    path: "/settings",
    load: () => import("../features/settings/settings-screen.tsx"),
    needs: "settings/change",
    link: { label: "Settings", icon: Settings },
  },
];

const loadAllRoutes = async (): Promise<readonly ScreenRoute[]> => [
  ...ROUTES,
  ...(await import("./staff-routes.ts")).STAFF_ROUTES,
];

/** A member does not download the staff's routes, unless they open an address that may be one of them. */
export function useRoutes(): { routes: readonly ScreenRoute[]; complete: boolean; error?: Error } {
  const role = useAccount()?.role ?? "member";
  const [location] = useLocation();
  const wanted = role !== "member" || !ROUTES.some(({ path }) => path === location);
  const { module, error } = useLazy(loadAllRoutes, { wanted });
  return { routes: module ?? ROUTES, complete: module !== undefined, error };
}
