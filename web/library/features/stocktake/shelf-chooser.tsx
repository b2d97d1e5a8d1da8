import { type ReactElement, useMemo, useState } from "react";
import { TITLE_LIMITS } from "../../../../shared/library/catalogue.ts";
import type { ShelfScan } from "../../../../shared/library/stocktake.ts";
import {
  belongsOn,
  inShelfOrder,
  type Shelfmark,
  sectionOf,
  shelfmarkOf,
} from "../../../../shared/library/stocktake-shelves.ts";
import { Button, List, Notice, plural, Row, Section } from "../../ui/index.ts";
import { ScanField } from "../scanning/scan-field.tsx";
import { signal } from "../scanning/signal.ts";
import { findBarcode, type Records, titleOfCopy } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";

interface Shelves {
  /** One for each copy in circulation that has a shelf. */
  marks: Shelfmark[];
  sections: Shelfmark[];
}

function shelvesOf({ copies, titles }: Records): Shelves {
  const marks: Shelfmark[] = [];
  const sections = new Map<string, Shelfmark>();
  for (const { bookId, state } of copies.values()) {
    const shelf = titles.get(bookId)?.shelf;
    if (!shelf || state) continue;
    marks.push(shelfmarkOf(shelf));
    const section = shelfmarkOf(sectionOf(shelf));
    if (!sections.has(section.folded)) sections.set(section.folded, section);
  }
  return { marks, sections: [...sections.values()].sort((a, b) => inShelfOrder(a.written, b.written)) };
}

interface ShelfChooserProps {
  records: Records;
  onChoose(shelf: ShelfScan["shelf"]): void;
}

export function ShelfChooser({ records, onChoose }: ShelfChooserProps): ReactElement {
  const [text, setText] = useState("");
  const [advice, setAdvice] = useState<string>();
  const paging = usePaging(text);
  const { marks, sections } = useMemo(() => shelvesOf(records), [records]);
  const copiesOn = (name: string): number => marks.filter(belongsOn(name)).length;
  const isShelf = (name: string): boolean => name.length <= TITLE_LIMITS.shelf && marks.some(belongsOn(name));
  const sectionsWith = (part: string): string[] =>
    sections.filter(({ folded }) => folded.includes(shelfmarkOf(part).folded)).map(({ written }) => written);
  const asListed = (name: string): string =>
    sections.find(({ folded }) => folded === shelfmarkOf(name).folded)?.written ?? shelfmarkOf(name).written;
  const offered = [...new Set([...(isShelf(text) ? [asListed(text)] : []), ...sectionsWith(text)])];

  const advise = (code: string, barcode: string | undefined): void => {
    signal("look");
    if (barcode) {
      const { title, shelf = "" } = titleOfCopy(records, barcode);
      setText(sectionOf(shelf));
      setAdvice(`${title} is not counted yet. Choose the shelf, then scan it again.`);
    } else setAdvice(sectionsWith(code).length > 0 ? "Choose one below." : `No book belongs on “${code}”.`);
  };
  const enter = (code: string): void => {
    const [only, another] = sectionsWith(code);
    const barcode = findBarcode(records, code);
    if (isShelf(code)) onChoose(asListed(code));
    else if (!barcode && only && !another) onChoose(only);
    else advise(code, barcode);
  };

  return (
    <Section
      title="Which shelf are you at?"
      lead="Choose one, or type a call number such as 823, or a range such as 500-549."
    >
      <ScanField
        label="Shelf in hand"
        value={text}
        onChange={(typed) => {
          setText(typed);
          setAdvice(undefined);
        }}
        onScan={enter}
      />
      {advice && <Notice tone="bad">{advice}</Notice>}
      <div className="cluster">
        <Button small onClick={() => onChoose(null)}>
          The desk
        </Button>
        <Button small onClick={() => onChoose("")}>
          No particular shelf
        </Button>
      </div>
      {offered.length > 0 && (
        <List label="Shelves">
          {offered.slice(0, paging.limit).map((name) => (
            <Row
              key={name}
              className="row pressable"
              title={
                <button type="button" className="record-link" onClick={() => onChoose(name)}>
                  {name}
                </button>
              }
              actions={<span className="row-detail">{plural(copiesOn(name), "copy", "copies")}</span>}
            />
          ))}
        </List>
      )}
      <ShowMore paging={paging} total={offered.length} />
    </Section>
  );
}
