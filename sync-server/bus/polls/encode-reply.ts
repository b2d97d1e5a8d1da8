import type { Reply } from "../../../shared/bus/protocol/wire.ts";

/** A `Reply` whose large parts are JSON already. */
export interface ReplyParts extends Omit<Reply, "snapshot" | "streams"> {
  snapshot?: string;
  streams?: string[];
}

export function encodeReply({
  nonce,
  now,
  restored,
  outcomes,
  access,
  maxFileBytes,
  snapshot,
  streams,
}: ReplyParts): string {
  const withoutClosingBrace = JSON.stringify({ nonce, now, restored, outcomes, access, maxFileBytes }).slice(
    0,
    -1,
  );
  const snapshotField = snapshot ? `,"snapshot":${snapshot}` : "";
  const streamsField = streams ? `,"streams":[${streams.join(",")}]` : "";
  return `${withoutClosingBrace}${snapshotField}${streamsField}}`;
}
