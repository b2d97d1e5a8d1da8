import "./mark-copy.css";
import { Flag } from "lucide-react";
import { type ReactElement, useEffect } from "react";
import { Button } from "../../ui/index.ts";
import { createStore } from "../../ui/store.ts";
import { CopyStateDialog } from "../catalogue/copy-state-dialog.tsx";
import { type Records, titleOfCopy } from "../staff/records.ts";

/** The barcode whose dialog is open. It is kept outside a loan's row, which goes when the loan ends. */
const marking = createStore<string | undefined>(undefined);

const close = (): void => marking.set(undefined);

interface MarkCopyProps {
  barcode: string;
  records: Records;
  /** In a list, the words on every row would read as each book's state. */
  iconOnly?: boolean;
}

/** It needs a `MarkCopyDialog` on the same screen. */
export function MarkCopyButton({ barcode, records, iconOnly }: MarkCopyProps): ReactElement | null {
  if (!records.copies.has(barcode)) return null;
  const { title } = titleOfCopy(records, barcode);
  return (
    <Button
      small
      variant="quiet"
      className="mark-copy"
      icon={Flag}
      title="Mark as lost or damaged"
      aria-label={`Lost or damaged: ${title}`}
      onClick={() => marking.set(barcode)}
    >
      {!iconOnly && "Lost or damaged?"}
    </Button>
  );
}

export function MarkCopyDialog(): ReactElement | null {
  const barcode = marking.useValue();
  useEffect(() => close, []);
  return barcode === undefined ? null : <CopyStateDialog barcode={barcode} onClose={close} />;
}
