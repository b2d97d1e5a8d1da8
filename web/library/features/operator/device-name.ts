// A user agent names the browsers that it descends from too, so the order matters.
const BROWSERS = {
  Edge: /Edg/,
  "Samsung Internet": /SamsungBrowser/,
  Firefox: /Firefox|FxiOS/,
  Chrome: /Chrom|CriOS/,
  Safari: /Safari/,
};
const SYSTEMS = {
  iPhone: /iPhone/,
  iPad: /iPad/,
  Android: /Android/,
  Chromebook: /CrOS/,
  Windows: /Windows/,
  Mac: /Macintosh/,
  Linux: /Linux/,
};

function firstIn(userAgent: string, patterns: Record<string, RegExp>): string | undefined {
  return Object.keys(patterns).find((name) => patterns[name]?.test(userAgent));
}

/** "Chrome on Android": enough to tell one person's devices apart. */
export function deviceName(userAgent: string): string {
  const known = [firstIn(userAgent, BROWSERS), firstIn(userAgent, SYSTEMS)].filter(Boolean);
  return known.join(" on ") || "Unknown device";
}
