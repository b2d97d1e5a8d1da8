import { useEffect } from "react";
import type { Collection, Query } from "../../../shared/bus/index.ts";
import * as messages from "../../../shared/library/messages.ts";
import { can, type Permission } from "../../../shared/library/permissions.ts";
import { useClient } from "../../bus/react/index.ts";
import { loadLeftWork } from "../features/changes/left-work/lazy.tsx";
import { liveTable } from "../features/use-table.ts";
import { useAccount } from "../features/viewer.ts";
import { useRoutes } from "./routes.ts";

const QUERIES: readonly Query[] = [
  messages.MyBooksAtHome(),
  messages.MyQueue(),
  messages.MyRecommendations(),
  messages.SubscriptionDetails(),
  messages.MyHolds(),
  messages.MyNotices(),
  messages.Plans(),
];

export const COLLECTIONS: readonly [Collection, Permission][] = [
  [messages.Catalogue, "catalogue/read"],
  [messages.UnavailableTitles, "catalogue/read"],
  [messages.Copies, "copies/read"],
  [messages.Members, "members/read"],
  [messages.Loans, "loans/read"],
  [messages.Holds, "holds/read"],
  [messages.Queues, "holds/read"],
  [messages.Conflicts, "conflicts/read"],
  [messages.Stocktakes, "stocktake/count"],
  [messages.ShelfScans, "stocktake/count"],
];

function holdAll(lives: readonly { subscribe(listener: () => void): () => void }[]): () => void {
  const stops = lives.map((live) => live.subscribe(() => {}));
  return () => {
    for (const stop of stops) stop();
  };
}

/** Keeps on the device all that the user's screens need, whether or not they have been visited. */
export function useReadyOffline(): void {
  const client = useClient();
  const role = useAccount()?.role;
  const { routes } = useRoutes();

  useEffect(() => holdAll(QUERIES.map((query) => client.query(query))), [client]);

  // The bus syncs only what has been on screen once. Holding the tables also keeps their indexes between screens.
  useEffect(() => {
    const readable = COLLECTIONS.filter(([, permission]) => can(role, permission));
    const queries = can(role, "stocktake/count") ? [client.query(messages.StocktakeMovements())] : [];
    return holdAll([...readable.map(([collection]) => liveTable(client, collection)), ...queries]);
  }, [client, role]);

  // On a first visit, or with no worker, there is no precache: only the open page can keep the screens.
  useEffect(() => {
    if (!role || navigator.serviceWorker?.controller) return;
    if (role !== "member") loadLeftWork().catch(() => {});
    for (const route of routes) {
      if ("load" in route && (!route.needs || can(role, route.needs))) route.load().catch(() => {});
    }
  }, [role, routes]);
}
