import { useEffect, useState } from "react";
import { useSearchParams } from "wouter";
import { TITLE_LIMITS } from "../../../../shared/library/catalogue.ts";
import { LAST_SEARCH_PAGE, SEARCH_TEXT_LIMIT, type Search } from "../../../../shared/library/search.ts";

export interface SearchAddress {
  /** What the address asks for. Its words are untrimmed. */
  asked: Search;
  /** Words that are not in the address yet. They go there at the next pause in typing. */
  typed: string | undefined;
  type(text: string): void;
  /** Starts at the first page, unless it is given another. */
  change(changes: Partial<Search>): void;
}

/** An address may be mistyped or cut short, so whatever makes no sense is left out. */
function readSearch(parameters: URLSearchParams, lastPage = LAST_SEARCH_PAGE): Search {
  const read = (name: string, most: number): string =>
    (parameters.get(name) ?? "").slice(0, most).replace(/[\0\p{Cs}]/gu, "");
  return {
    text: read("q", SEARCH_TEXT_LIMIT),
    page: Math.min(Math.max(Number.parseInt(parameters.get("page") ?? "", 10) || 1, 1), lastPage),
    subject: read("subject", TITLE_LIMITS.subject).trim() || undefined,
    author: read("author", TITLE_LIMITS.author).trim() || undefined,
    available: parameters.get("available") === "1" || undefined,
    newest: parameters.get("newest") === "1" || undefined,
  };
}

function toParameters({ text, page, ...ways }: Search): string[][] {
  const given = Object.entries({ q: text, ...ways, page: page > 1 && page }).filter(([, value]) => value);
  return given.map(([name, value]) => [name, value === true ? "1" : String(value)]);
}

/** The whole search is in the address, so a reload, a bookmark and the back button keep it. */
export function useSearchAddress(typingPauseMs: number, lastPage?: number): SearchAddress {
  const [parameters, setParameters] = useSearchParams();
  const asked = readSearch(parameters, lastPage);
  const [typed, setTyped] = useState<string>();

  useEffect(() => {
    if (typed === undefined) return;
    const search = { ...readSearch(parameters), page: 1 };
    if (typed === search.text) return setTyped(undefined);
    const timer = setTimeout(() => {
      setParameters(new URLSearchParams(toParameters({ ...search, text: typed })), { replace: true });
    }, typingPauseMs);
    return () => clearTimeout(timer);
  }, [typed, parameters, setParameters, typingPauseMs]);

  return {
    asked,
    typed,
    type: (text) => setTyped(readSearch(new URLSearchParams({ q: text })).text),
    change(changes) {
      setParameters(
        new URLSearchParams(toParameters({ ...asked, text: typed ?? asked.text, page: 1, ...changes })),
      );
      scrollTo(0, 0);
    },
  };
}
