import { X } from "lucide-react";
import { type ReactElement, useState } from "react";
import { Button, List, Row, SearchField } from "../../ui/index.ts";
import { useCatalogueSearch } from "../catalogue/use-catalogue-search.ts";
import { findBarcode, findCard, findMembers, nameOf, type Records } from "../staff/records.ts";
import type { Kind } from "./sheets.tsx";

const SHOWN = 5;

interface ChooserProps {
  kind: Kind;
  /** The ids of titles, or of members. */
  chosen: readonly string[];
  records: Records;
  onChange(chosen: string[]): void;
}

/** Narrows a print run down to a few titles or members. */
export function Chooser({ kind, chosen, records, onChange }: ChooserProps): ReactElement {
  const [text, setText] = useState("");
  const { titles, near } = useCatalogueSearch(text, SHOWN);
  const isLabels = kind === "labels";
  const found = isLabels
    ? titles.map(({ id, title, author }) => ({ id, name: title, detail: author }))
    : findMembers(records, text).map(({ id, name, card }) => ({ id, name, detail: card }));
  const nameFor = (id: string): string =>
    isLabels ? (records.titles.get(id)?.title ?? id) : nameOf(records, id);
  const choose = (id: string): void => {
    setText("");
    onChange([...new Set([...chosen, id])]);
  };
  const takeScan = (field: HTMLInputElement): void => {
    const code = field.value.trim();
    const id = isLabels
      ? records.copies.get(findBarcode(records, code) ?? "")?.bookId
      : findCard(records, code)?.id;
    // What it does not find is left for the next scan to replace.
    if (id) choose(id);
    else field.select();
  };
  return (
    <>
      <SearchField
        label={isLabels ? "Choose titles, or print all" : "Choose members, or print all"}
        value={text}
        onChange={setText}
        onKeyDown={({ key, currentTarget }) => key === "Enter" && takeScan(currentTarget)}
      />
      {text.trim() && found.length === 0 && <p className="muted small">Nothing matches.</p>}
      {isLabels && near && (
        <p className="muted small">No exact match. These titles have a similar spelling.</p>
      )}
      {text.trim() && found.length > 0 && (
        <List label="Matches">
          {found.slice(0, SHOWN).map(({ id, name, detail }) => {
            const button = (
              <button type="button" className="record-link" onClick={() => choose(id)}>
                {name}
              </button>
            );
            return <Row key={id} className="row pressable" title={button} detail={detail} />;
          })}
        </List>
      )}
      {chosen.length > 0 && (
        <div className="cluster">
          {chosen.map((id) => (
            <Button
              key={id}
              small
              icon={X}
              aria-label={`Leave out ${nameFor(id)}`}
              onClick={() => onChange(chosen.filter((other) => other !== id))}
            >
              {nameFor(id)}
            </Button>
          ))}
        </div>
      )}
    </>
  );
}
