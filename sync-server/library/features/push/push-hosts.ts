/** Where the server may post. A member's browser names the address, so nothing else is trusted. */
export interface PushHosts {
  /** Whether the browser makers' own services are allowed. */
  knownServices: boolean;
  /** More that the operator allows, each as `URL.origin` gives it. */
  origins: readonly string[];
}

/** Chrome's, which most browsers built on it share, that of its test versions and Chromium, and Firefox's. */
const HOSTS = ["fcm.googleapis.com", "jmt17.google.com", "updates.push.services.mozilla.com"];
const APPLE = "push.apple.com";
/** Safari's and Edge's services may be at any subdomain of these. */
const DOMAINS = [APPLE, "notify.windows.com"];

function isUnder(hostname: string, domain: string): boolean {
  return hostname.endsWith(`.${domain}`) && /^([a-z\d-]+\.)+$/.test(hostname.slice(0, -domain.length));
}

export function isApple({ hostname }: URL): boolean {
  return isUnder(hostname, APPLE);
}

function isKnownService({ protocol, port, hostname }: URL): boolean {
  if (protocol !== "https:" || port !== "") return false;
  return HOSTS.includes(hostname) || DOMAINS.some((domain) => isUnder(hostname, domain));
}

/** Gives the parsed address where it may be posted to. Post to that, so that the text is not read a second way. */
export function allowedEndpoint(endpoint: string, { knownServices, origins }: PushHosts): URL | undefined {
  if (!URL.canParse(endpoint)) return undefined;
  const url = new URL(endpoint);
  // A blob: address has the origin of the address inside it.
  if (url.username || url.password || !/^https?:$/.test(url.protocol)) return undefined;
  return origins.includes(url.origin) || (knownServices && isKnownService(url)) ? url : undefined;
}
