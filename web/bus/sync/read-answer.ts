// Reads what came back from a request, whether or not it is the server's reply.
import { decodeFrame, joinBytes } from "../../../shared/bus/protocol/frame.ts";
import type { ErrorReply, Refusal } from "../../../shared/bus/protocol/wire.ts";

const LONGEST_RETRY_AFTER_MS = 600_000;

/**
 * Calls `onProgress` as each part of the body arrives. An app's own `fetch` may give no stream to tell that by,
 * and then it is called once, at the start.
 */
export async function readBody(
  response: Response,
  { hasBytes }: { hasBytes: boolean },
  onProgress: (body: { isStream: boolean }) => void,
): Promise<{ json: string; bytes?: Uint8Array }> {
  const reader = response.body?.getReader?.();
  if (!reader) {
    onProgress({ isStream: false });
    return hasBytes
      ? decodeFrame(new Uint8Array(await response.arrayBuffer()))
      : { json: await response.text() };
  }
  const parts: Uint8Array[] = [];
  for (;;) {
    const { done, value } = await reader.read();
    if (done)
      return hasBytes ? decodeFrame(joinBytes(parts)) : { json: new TextDecoder().decode(joinBytes(parts)) };
    parts.push(value);
    onProgress({ isStream: true });
  }
}

export function retryAfterMs({ headers }: Response): number {
  const value = headers.get("retry-after") ?? "";
  const fromSeconds = Number(value) * 1000;
  // A date is read against the server's own clock, never the device's.
  const fromDate = Date.parse(value) - Date.parse(headers.get("date") ?? "");
  return Math.min(fromSeconds || fromDate || 0, LONGEST_RETRY_AFTER_MS);
}

/** A browser hides the status of a redirect that it does not follow. */
export function isRedirect({ type, status }: Response): boolean {
  return type === "opaqueredirect" || (status >= 300 && status < 400);
}

export function wipeOf({ status }: Response, body: unknown): number | undefined {
  const wipe = (body as Partial<ErrorReply> | undefined)?.wipe;
  return status === 401 && typeof wipe === "number" ? wipe : undefined;
}

/** Why an answer is not the reply: in the server's own words, where `body` has them. */
export function refusalOf(response: Response, body: unknown): Refusal {
  const { code, reason } = (body as Partial<ErrorReply> | undefined)?.error ?? {};
  if (typeof code === "string" && typeof reason === "string") return { code, reason };
  if (isRedirect(response))
    return { code: "redirected", reason: "Requests are being redirected. Reload the page to sign in." };
  if (response.ok) return { code: "intercepted", reason: "Something else answers in the server's place." };
  return { code: "http-error", reason: `The server answers with status ${response.status}.` };
}
