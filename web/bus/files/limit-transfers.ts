import type { Post } from "../sync/transport.ts";

/** With the poll and a send, these fill the six connections that HTTP/1.1 gets. */
const TRANSFERS_AT_ONCE = 4;

/** Makes an upload or a download wait its turn, so that a command never waits for a connection. */
export function limitTransfers(post: Post): Post {
  const underWay = new Set<Promise<unknown>>();
  return async (route, request, attempt) => {
    if (route === "files") return post(route, request, attempt);
    while (underWay.size >= TRANSFERS_AT_ONCE) await Promise.race(underWay);
    const replying = post(route, request, attempt);
    const ending: Promise<unknown> = Promise.allSettled([replying]).then(() => underWay.delete(ending));
    underWay.add(ending);
    return replying;
  };
}
