import "./search.css";
import { X } from "lucide-react";
import type { ReactElement } from "react";
import { SEARCH_TEXT_LIMIT } from "../../../../shared/library/search.ts";
import { SearchField } from "../../ui/index.ts";
import type { SearchAddress } from "./use-search-address.ts";

const SWITCHES = [
  ["available", "Available now"],
  ["newest", "Newest"],
] as const;

/** There the keyboard covers the results, so it opens only on a tap and closes on Enter. */
const isTouchScreen = (): boolean => matchMedia("(pointer: coarse)").matches;

/** Selecting the text lets a scanner's next code replace it. */
function finishTyping(field: HTMLInputElement): void {
  if (isTouchScreen()) field.blur();
  else field.select();
}

interface SearchFormProps extends SearchAddress {
  subjects: readonly string[];
}

export function SearchForm({ asked, typed, type, change, subjects }: SearchFormProps): ReactElement {
  const { subject = "", author } = asked;
  // A book's sheet can lead to a subject that is too rare to be offered.
  const choices = [...new Set([...subjects, subject])].filter(Boolean).sort(new Intl.Collator().compare);
  return (
    <search className="search-form">
      <SearchField
        label="Search the catalogue"
        placeholder="Title, author or ISBN"
        enterKeyHint="search"
        autoFocus={!asked.text && !isTouchScreen()}
        onKeyDown={({ key, currentTarget }) => key === "Enter" && finishTyping(currentTarget)}
        maxLength={SEARCH_TEXT_LIMIT}
        value={typed ?? asked.text}
        onChange={type}
      />
      <div className="cluster">
        {SWITCHES.map(([name, label]) => (
          <button
            key={name}
            type="button"
            className="chip"
            aria-pressed={!!asked[name]}
            onClick={() => change({ [name]: !asked[name] })}
          >
            {label}
          </button>
        ))}
        {choices.length > 0 && (
          <select
            className={subject ? "chip chosen" : "chip"}
            aria-label="Subject"
            value={subject}
            onChange={({ target }) => change({ subject: target.value })}
          >
            <option value="">{subject ? "Any subject" : "Subject"}</option>
            {choices.map((choice) => (
              <option key={choice} value={choice}>
                {choice}
              </option>
            ))}
          </select>
        )}
        {author && (
          <button type="button" className="chip" aria-pressed onClick={() => change({ author: "" })}>
            By {author} <X />
          </button>
        )}
      </div>
    </search>
  );
}
