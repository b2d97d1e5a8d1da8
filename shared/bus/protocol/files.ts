// The part of the wire format that carries files, as docs/protocol.md describes it.

/** What a command says of a file that it names. */
export interface FileInfo {
  id: string;
  /** In bytes. */
  size: number;
  /** As the sender's browser gave it, or empty. Nothing checks it against the bytes. */
  type: string;
  /** SHA-256, in hexadecimal. */
  hash: string;
}

/** A tab gives only the id of a file that an earlier command has stored. The engine adds the rest. */
export type NamedFile = FileInfo | { id: string; hash?: undefined };

/** What the server knows of a file, as far as the one who asks may know it. */
export type WireFile = { id: string } & (
  | ({ state: "whole" } & FileInfo)
  /** A command has permitted it, and `received` bytes of it are stored. */
  | { state: "awaited"; size: number; received: number }
  /** Its bytes failed their hash several times. Only its sender is told this, and others that it is missing. */
  | { state: "damaged" }
  /** It was dropped. To a reader, it may also be one whose sender has lost it, or has long been silent. */
  | { state: "missing" }
  /** No accepted command has named it, though one may have before a restore. Its sender also reads a lost or long silent file so. */
  | { state: "unknown" }
  | { state: "forbidden" }
  /** `mayRead` threw. */
  | { state: "unanswered" }
);

/**
 * The reply's `files` answers the first of `reading`, or all of them, and each of `sending`. With `sending`, it also
 * has other files that are awaited from this client.
 */
export interface FileQuestions {
  sending?: string[];
  reading?: string[];
  /** The client has no bytes for these, so they are shown as missing. */
  lost?: string[];
}

/** The server takes a chunk only if it starts at `received`. One that comes early waits up to a second for that. */
export interface Upload {
  file: string;
  offset: number;
  bytes: Uint8Array;
}

/** The reply's `bytes` has at most `length`. */
export interface Download {
  file: string;
  offset: number;
  length: number;
}

export function isFileId(id: unknown): id is string {
  return typeof id === "string" && /^[0-9a-z]{36}$/.test(id);
}
