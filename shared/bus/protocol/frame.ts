// An upload's request and a download's reply are each one line of JSON, and then the bytes.

const LINE_FEED = 10;

export const FRAME_TYPE = "application/octet-stream";

export function encodeFrame(json: string, bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return joinBytes([new TextEncoder().encode(`${json}\n`), bytes]);
}

/** JSON alone is a frame with no bytes. */
export function decodeFrame(frame: Uint8Array): { json: string; bytes: Uint8Array } {
  const lineFeed = frame.indexOf(LINE_FEED);
  const end = lineFeed < 0 ? frame.length : lineFeed;
  return { json: new TextDecoder().decode(frame.subarray(0, end)), bytes: frame.subarray(end + 1) };
}

export function joinBytes(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
