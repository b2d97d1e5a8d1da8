const SIZES = [0, 1, 31, 32, 33, 64, 70, 100, 130];

export function drawBytes({ pick, below }) {
  return Uint8Array.from({ length: pick(SIZES) }, () => below(256));
}

/** One call of `attach`, and all that has happened to its file since. */
export class Photo {
  /** Those that name it. The first carries its bytes. */
  batches = [];
  /** The server had it whole, or had dropped it, and a restore took that back. */
  isSetBack = false;
  /** Its device had let go of its bytes by then, or had a reason to before it could hear of the restore. */
  mayHaveLeftCache = false;
  /** The devices that did not hold its bytes then. A clone among them cannot know that its original does. */
  devicesWithoutIt = new Set();
  /** A tab has listed it as `bus/file-lost`. */
  wasReportedLost = false;

  constructor(id, bytes, owner, tab) {
    Object.assign(this, { id, bytes, owner, tab, name: id.slice(0, 6) });
  }

  hasBytes(bytes) {
    return Buffer.compare(this.bytes, bytes) === 0;
  }
}
