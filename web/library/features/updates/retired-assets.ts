import type { PrecacheEntry } from "workbox-precaching";

// A tab that is still open on an older version loads its screens by their old names, which neither
// the server nor the new precache has. The worker keeps them for a few versions.
const PREFIX = "retired-assets-";
const VERSIONS_KEPT = 3;

export function isAsset(url: URL): boolean {
  return url.pathname.startsWith("/assets/");
}

/** Copies the precached files that `next` no longer has, before Workbox deletes them. */
export async function retireAssets(next: readonly PrecacheEntry[]): Promise<void> {
  const kept = new Set(next.map(({ url }) => `/${url}`));
  const name = (await caches.keys()).find((each) => each.startsWith("workbox-precache"));
  if (!name) return;
  const precache = await caches.open(name);
  const leaving = (await precache.keys()).filter((request) => {
    const url = new URL(request.url);
    return isAsset(url) && !kept.has(url.pathname);
  });
  if (leaving.length === 0) return;
  const retired = await caches.open(PREFIX + Date.now());
  for (const request of leaving) {
    const response = await precache.match(request);
    if (response) await retired.put(request, response);
  }
}

export async function pruneRetiredAssets(): Promise<void> {
  // Caches are listed in the order of their creation.
  const names = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  await Promise.all(names.slice(0, -VERSIONS_KEPT).map((name) => caches.delete(name)));
}

export function findRetiredAsset(request: Request): Promise<Response | undefined> {
  return caches.match(request, { ignoreVary: true });
}
