import type { Title } from "../../../../shared/library/catalogue.ts";
import { MOST_SUBJECTS_OFFERED, type Search } from "../../../../shared/library/search.ts";
import { wordsOf } from "../../../../shared/library/words.ts";
import type { RowChange } from "../../../bus/client/index.ts";
import type { TitleFilter } from "../catalogue/title-matching.ts";
import type { RowIndex, RowTable } from "../row-table.ts";

/** Many titles share an author or a subject, and each keystroke may look at every title. */
function remembering<Result>(workOut: (text: string) => Result): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    let result = known.get(text);
    if (result === undefined) {
      result = workOut(text);
      known.set(text, result);
    }
    return result;
  };
}

/** As the server's tags: "Woolf, Virginia" is "Virginia Woolf". */
const keyOf = remembering((label) => wordsOf(label).sort().join(" "));

function sameAs(wanted: string): (label: string) => boolean {
  const key = keyOf(wanted);
  return (label) => key !== "" && keyOf(label) === key;
}

/** Undefined where every title passes. */
export function filterFor(
  { subject, author }: Pick<Search, "subject" | "author">,
  isFree?: (id: string) => boolean,
): TitleFilter | undefined {
  if (!subject && !author && !isFree) return undefined;
  const [isSubject, isAuthor] = [sameAs(subject ?? ""), sameAs(author ?? "")];
  const hasAuthor = remembering((authors) => authors.split(";").some(isAuthor));
  return (title) =>
    (!subject || !!title.subjects?.some(isSubject)) &&
    (!author || hasAuthor(title.author)) &&
    (!isFree || isFree(title.id));
}

/** A title that was added on this device, and has no number yet, is the newest of all. */
const numberOf = ({ number }: Title): number => number ?? Number.MAX_SAFE_INTEGER;

/** Sorts the numbers alone to find the oldest that is wanted, which is far quicker than sorting every title. */
export function newestOf(titles: readonly Title[], limit: number): Title[] {
  const oldest = new Float64Array(titles.map(numberOf)).sort().at(-limit) ?? 0;
  const newest = titles.filter((title) => numberOf(title) >= oldest);
  return newest.sort((one, other) => numberOf(other) - numberOf(one)).slice(0, limit);
}

class SubjectCounts implements RowIndex<Title> {
  readonly #byKey = new Map<string, { label: string; titles: number }>();
  #common: string[] | undefined;

  apply(changes: readonly RowChange<Title>[]): void {
    for (const change of changes) {
      if (change.type === "update") this.#count(change.previous, -1);
      this.#count(change.row, change.type === "delete" ? -1 : 1);
      this.#common = undefined;
    }
  }

  get common(): string[] {
    this.#common ??= [...this.#byKey.values()]
      .sort((one, other) => other.titles - one.titles)
      .slice(0, MOST_SUBJECTS_OFFERED)
      .map(({ label }) => label);
    return this.#common;
  }

  #count({ subjects = [] }: Title, step: number): void {
    for (const label of subjects) {
      const key = keyOf(label);
      const subject = this.#byKey.get(key) ?? { label, titles: 0 };
      subject.titles += step;
      if (key && subject.titles > 0) this.#byKey.set(key, subject);
      else this.#byKey.delete(key);
    }
  }
}

const countSubjects = (): SubjectCounts => new SubjectCounts();

/** The subjects with the most titles, in one spelling each. */
export function commonSubjects(catalogue: RowTable<Title>): string[] {
  return catalogue.index(countSubjects).common;
}
