import type { Clock } from "../../../shared/bus/clock.ts";
import type { WirePatch } from "../../../shared/bus/protocol/wire.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import { type Content, hashOf, wholeFields } from "./content.ts";
import { diff } from "./diff.ts";
import { longChecksumOf } from "./long-checksum.ts";
import type { RecentVersions } from "./recent-versions.ts";

/** After this long, a reply that the device does not yet hold is taken for lost. */
const ON_ITS_WAY_MS = 10_000;

const SAME = ',"same":true';

/** Who asks for a response, and how. */
export interface Recipient {
  user: string;
  client: string;
  route: "send" | "poll";
  /** The query's key on the device. */
  key: string;
  heldHash: string | undefined;
}

/** The reply that is bringing a content to a device. */
export type Carrier = { route: Recipient["route"]; at: number } | undefined;

/** Gives the fields of a `WireResponse` that bring a device this content, as JSON, each after a comma. */
export type Deliver = (content: Content, recipient: Recipient) => string;

/** Gives `undefined` where the whole is no larger. */
function patchField(base: Content, content: Content): string | undefined {
  const parts = diff(base.text, content.text);
  const patch: WirePatch = { base: base.hash, parts, checksum: longChecksumOf(content.text) };
  const field = `,"patch":${JSON.stringify(patch)}`;
  return field.length < wholeFields(content).length ? field : undefined;
}

export function createDeliver(
  sent: RecentVersions<Carrier>,
  { leastPatchedLength }: Sizes,
  clock: Clock,
): Deliver {
  function cheapestFields(content: Content, { user, client, route, key, heldHash }: Recipient): string {
    const isHeld = heldHash === content.hash;
    if (content.text.length < leastPatchedLength) return isHeld ? SAME : wholeFields(content);

    // A patch tells something of its base, so a base is only ever what this very device was given.
    const query = hashOf(JSON.stringify(["sent", user, client, key]));
    const base = heldHash === undefined ? undefined : sent.get(query, heldHash)?.content;
    const carrier = sent.get(query, content.hash)?.note;
    // This also forgets the carrier, so that a device whose other reply was lost gets the content when it asks again.
    sent.set(query, content.hash, { content, note: undefined });
    const isOnItsWay = carrier && carrier.route !== route && clock.now() - carrier.at < ON_ITS_WAY_MS;
    if (isHeld || isOnItsWay) return SAME;

    const patch = base && sent.patchTo(content, base.hash, () => patchField(base, content));
    const fields = patch ?? wholeFields(content);
    // Sending a few bytes twice costs less than the further request that an early `same` can lead to.
    if (fields.length >= leastPatchedLength)
      sent.set(query, content.hash, { content, note: { route, at: clock.now() } });
    return fields;
  }

  return (content, recipient) => `,"hash":"${content.hash}"${cheapestFields(content, recipient)}`;
}
