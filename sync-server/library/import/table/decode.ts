import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import type { LineNote } from "../../../../shared/library/import/report.ts";
import { FileProblem, quoted } from "../file-problem.ts";
import { guessCodePage } from "./code-page.ts";
import { lineAt } from "./table.ts";

export interface Decoded {
  /** Valid UTF-8 with no byte-order mark. */
  utf8: Buffer;
  encoding: string;
  warnings: LineNote[];
}

const MARKS = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;

/** In text read as Latin-1: one well-formed UTF-8 sequence, or else (captured) one stray byte. */
const SEQUENCE_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|\xe0[\xa0-\xbf][\x80-\xbf]|\xed[\x80-\x9f][\x80-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]{2}|\xf0[\x90-\xbf][\x80-\xbf]{2}|[\xf1-\xf3][\x80-\xbf]{3}|([\x80-\xff])/g;
const CLEAN_FIRST_LINE = /^[\r\n]*[\t\P{Cc}]+[\r\n]/u;
const SAMPLE_BYTES = 4096;

export function decode(bytes: Buffer, chosen: string | undefined): Decoded {
  if (chosen !== undefined && !iconv.encodingExists(chosen)) {
    throw new FileProblem(`${quoted(String(chosen))} is not a known encoding.`, { fix: "encoding" });
  }
  const start = bytes.toString("hex", 0, 4);
  const declared = chosen ?? MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(bytes);
  if (declared && !/^utf-?8$/i.test(declared)) return convert(bytes, declared);

  const marked = start.startsWith("efbbbf");
  const body = marked ? bytes.subarray(3) : bytes;
  refuseBinary(body);
  if (isUtf8(body)) return { utf8: body, encoding: "utf-8", warnings: [] };
  const latin1 = body.toString("latin1");
  if (marked || declared || isPartlyUtf8(latin1)) return mendStrayBytes(latin1);
  const { encoding, doubt } = guessCodePage(latin1);
  return { ...convert(body, encoding), warnings: doubt ? [doubt] : [] };
}

function convert(bytes: Buffer, encoding: string): Decoded {
  return { utf8: Buffer.from(iconv.decode(bytes, encoding)), encoding, warnings: [] };
}

/** Separators and line ends make every other byte zero, in any language. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < sample.length / 8 || Math.min(even, odd) >= sample.length / 50) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

const isControl = (byte: number): boolean => (byte > 0 && byte < 9) || (byte > 13 && byte < 26);

function refuseBinary(bytes: Buffer): void {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  // After a clean first line of UTF-8 text, control characters are damage to some cells and not to the file.
  if (CLEAN_FIRST_LINE.test(sample.toString()) && isUtf8(bytes)) return;
  if (sample.filter(isControl).length > Math.max(8, sample.length / 50)) {
    throw new FileProblem("Line 1: this is not text. Save the list as .xlsx, .ods or CSV, and import that.");
  }
}

/**
 * Whether rows in UTF-8 and rows in Windows' Western code page were pasted together. In other code pages a
 * run of bytes can pass for UTF-8 by chance, but then many long runs do not.
 */
function isPartlyUtf8(latin1: string): boolean {
  const runs = { valid: 0, accent: 0, stray: 0, foreign: 0 };
  for (const [run] of latin1.matchAll(/[\x80-\xff]+/g)) {
    if (!isUtf8(Buffer.from(run, "latin1"))) runs[run.length > 3 ? "foreign" : "stray"]++;
    else runs[/^(\xc3|\xe2\x80)/.test(run) ? "accent" : "valid"]++;
  }
  const valid = runs.valid + runs.accent;
  return runs.foreign <= valid / 10 && (valid >= runs.stray || runs.accent > 0);
}

function mendStrayBytes(latin1: string): Decoded {
  let first: { at: number; character: string } | undefined;
  const mended = latin1.replace(SEQUENCE_OR_STRAY, (sequence, byte: string | undefined, at: number) => {
    if (!byte) return sequence;
    const character = iconv.decode(Buffer.from(byte, "latin1"), "windows-1252");
    first ??= { at, character };
    return Buffer.from(character).toString("latin1");
  });
  const warning = {
    line: lineAt(latin1, first?.at ?? 0),
    reason: `Only part of the file is in UTF-8. The rest was read as windows-1252, starting with ${quoted(first?.character ?? "")} here.`,
  };
  return { utf8: Buffer.from(mended, "latin1"), encoding: "utf-8", warnings: [warning] };
}
