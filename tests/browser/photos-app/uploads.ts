import type { FaultProxy, SeenRequest } from "../../support/fault-proxy.ts";

export const UPLOAD = "/bus/v1/upload";
export const CHUNK = 524_288;

/** An upload is one line of JSON, and then the bytes. */
function chunkOf({ body, requestBytes }: SeenRequest) {
  const line = body.slice(0, body.indexOf("\n") + 1);
  return { offset: JSON.parse(line).offset, length: requestBytes - Buffer.byteLength(line) };
}

/** Matches the chunks that start at or past this byte of their file. */
export const uploadFrom = (offset: number) => (request: SeenRequest) =>
  request.path === UPLOAD && chunkOf(request).offset >= offset;

/** How many bytes of files have reached the proxy. */
export function countUploaded({ requests }: FaultProxy): number {
  return requests.filter(({ path }) => path === UPLOAD).reduce((sum, each) => sum + chunkOf(each).length, 0);
}
