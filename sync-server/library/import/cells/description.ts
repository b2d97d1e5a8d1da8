import { decodeHTMLStrict } from "entities";
import { TITLE_LIMITS } from "../../../../shared/library/catalogue.ts";
import { cleanText, isPlaceholder, shortened, type Warn } from "./text.ts";

// Only HTML's own tags count, so "3 < x > 1" and "<to be written>" stay as they are.
const tag = (names: string): RegExp => new RegExp(`</?(${names})(\\s+[\\w-]+\\s*=[^<>]*)?\\s*/?>`, "gi");
const PARAGRAPH = tag("p|div|h[1-6]|blockquote|ul|ol|table|hr");
const LINE = tag("br|li|tr");
const INLINE = tag("a|b|i|u|s|em|strong|span|font|small|big|sub|sup|cite|q|img|center|html|body|tbody");
const CELL = tag("td|th");
/** What a browser would not show. One that is never closed runs to the end. */
const UNSEEN = /<!--.*?(-->|$)|<(script|style)\b[^<>]*>.*?(<\/\2>|$)/gis;

function hasTags(text: string, ...kinds: RegExp[]): boolean {
  return kinds.some((kind) => text.search(kind) >= 0);
}

function withoutMarkup(written: string): string {
  // A web form may have escaped the tags themselves.
  const decoded = written.includes("<") ? written : decodeHTMLStrict(written);
  const html = (hasTags(decoded, PARAGRAPH, LINE, INLINE) ? decoded : written).replace(UNSEEN, "");
  // Where tags make the lines, a line break in the source is only a space.
  return (hasTags(html, PARAGRAPH, LINE) ? html.replace(/\s+/g, " ") : html)
    .replace(PARAGRAPH, "\n\n")
    .replace(LINE, (found, name: string) => (found.startsWith("</") && !/br/i.test(name) ? "" : "\n"))
    .replace(CELL, " ")
    .replace(INLINE, "");
}

function paragraphsOf(written: string): string {
  const lines = withoutMarkup(written).split(/\r\n|[\n\v\r\u2028\u2029]/);
  return lines
    .map(cleanText)
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}

/** Makes one description of several texts. It keeps their lines and paragraphs, and drops their HTML. */
export function readDescription(texts: string[], warn: Warn): string {
  const parts = new Set(texts.map(paragraphsOf).filter((part) => !isPlaceholder(part)));
  return limitDescription([...parts].join("\n\n"), warn);
}

export function limitDescription(text: string, warn: Warn): string {
  return shortened(text, TITLE_LIMITS.description, "description", warn);
}
