// Finds how far a text goes on as its base does, `shift` characters further on. Comparing two slices is many times
// faster than comparing their characters in a loop, so a long match is crossed in strides.

const STRIDE = 256;

function isSameStride(base: string, text: string, start: number, shift: number): boolean {
  return text.slice(start, start + STRIDE) === base.slice(start + shift, start + shift + STRIDE);
}

export function endOfMatch(base: string, text: string, start: number, shift: number): number {
  const limit = Math.min(text.length, base.length - shift);
  let end = start;
  while (end < limit && text.charCodeAt(end) === base.charCodeAt(end + shift)) {
    end++;
    // Most matches that a search tries are short, and are over before a stride would pay.
    if (end - start !== STRIDE) continue;
    while (end + STRIDE <= limit && isSameStride(base, text, end, shift)) end += STRIDE;
  }
  return end;
}

export function startOfMatch(
  base: string,
  text: string,
  end: number,
  shift: number,
  earliest: number,
): number {
  const limit = Math.max(earliest, -shift);
  let start = end;
  while (start > limit && text.charCodeAt(start - 1) === base.charCodeAt(start - 1 + shift)) {
    start--;
    if (end - start !== STRIDE) continue;
    while (start - STRIDE >= limit && isSameStride(base, text, start - STRIDE, shift)) start -= STRIDE;
  }
  return start;
}
