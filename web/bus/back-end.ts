// Turns the options that a page and its worker share into the names and the `fetch` of one bus.

/** Which server a bus talks to. Give `createClient` and `startWorker` the same. */
export interface BackEndOptions {
  /** Gives the bus storage of its own. An origin can have only one bus without a name. */
  name?: string | undefined;
  /** What comes before `/bus/v1/`, such as `/billing` or `https://api.example`. */
  url?: string | undefined;
  /** Makes the bus's requests, to add a header or to send cookies to another origin. */
  fetch?(url: string, init: RequestInit): Promise<Response>;
}

/** The name of a bus that is given none. */
export const DEFAULT_NAME = "alexandria-sync";

export interface BackEnd {
  readonly database: string;
  /** Names the broadcast channel, the Background Sync tag and the messages to the worker. */
  readonly channel: string;
  readonly url: string;
  readonly isNamed: boolean;
  /** Takes a path that starts with `/bus/v1/`. */
  fetch(path: string, init: RequestInit): Promise<Response>;
  close(): void;
}

export const STORE_IS_TAKEN = `Another bus uses this storage. Give each bus a name of its own. An unnamed one that has only changed its url keeps its outbox under the name "${DEFAULT_NAME}".`;

interface OpenBus extends BackEndOptions {
  database: string;
  messageNames: readonly string[];
}

/** The buses that this page or worker has open. */
const open = new Set<OpenBus>();

/**
 * We cannot see where an app's `fetch` leads. So two unnamed buses with the same url and different fetches count as
 * having different servers only if they share no message.
 */
function haveDifferentServers(a: OpenBus, b: OpenBus): boolean {
  if (a.url !== b.url) return true;
  if (a.name || b.name || a.fetch === b.fetch) return false;
  return !a.messageNames.some((name) => b.messageNames.includes(name));
}

export function openBackEnd(options: BackEndOptions, messageNames: readonly string[] = []): BackEnd {
  const { name, url: givenUrl = "", fetch: givenFetch } = options;
  if (name !== undefined && !/^[\w.-]+$/.test(name))
    throw new TypeError(`"${name}" cannot name a bus: use letters, digits, ".", "-" or "_".`);
  const url = givenUrl.replace(/\/+$/, "");
  // A relative one would mean one thing in the page, and another in the worker.
  if (!/^((\/|https?:\/\/)[^\s?#]+)?$/.test(url) || url.endsWith("/bus/v1"))
    throw new TypeError(`url must start with "/" or "http", and end before "/bus/v1/". It is "${url}".`);

  const isDefault = (name ?? DEFAULT_NAME) === DEFAULT_NAME;
  const database = isDefault ? DEFAULT_NAME : `${DEFAULT_NAME}/${name}`;
  const own = { database, name, url, fetch: givenFetch, messageNames };
  for (const other of open)
    if (other.database === database && haveDifferentServers(own, other)) throw new Error(STORE_IS_TAKEN);
  open.add(own);

  const request = givenFetch ?? fetch;
  return {
    database,
    // An unnamed bus must not hand its commands to the worker of one that has another url.
    channel: isDefault && url ? `${database}@${url}` : database,
    url,
    isNamed: name !== undefined,
    fetch: (path, init) => request(url + path, init),
    close: () => open.delete(own),
  };
}
