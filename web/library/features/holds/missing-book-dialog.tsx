import type { ReactElement } from "react";
import { SetCopyState } from "../../../../shared/library/copies.ts";
import { Button, Dialog, List, Notice, plural, Row, toast, useSend } from "../../ui/index.ts";
import { copiesIn, holdsOn, type Records } from "../staff/records.ts";

interface MissingBookProps {
  bookId: string;
  records: Records;
  onClose(): void;
}

/** For a book on the pick list that is not on its shelf. */
export function MissingBookDialog({ bookId, records, onClose }: MissingBookProps): ReactElement {
  const send = useSend();
  const copies = copiesIn(records, bookId);
  const atDesk = holdsOn(records, bookId).filter(({ picked }) => picked).length;
  const markLost = async (barcode: string): Promise<void> => {
    onClose();
    const undo = { label: "Undo", run: () => send(SetCopyState({ barcode, state: null })) };
    if (await send(SetCopyState({ barcode, state: "lost", note: "Not on its shelf" })))
      toast(`Copy ${barcode} is marked as lost.`, { action: undo });
  };
  return (
    <Dialog title={`Cannot find ${records.titles.get(bookId)?.title ?? "this book"}?`} onClose={onClose}>
      <p>Mark a missing copy as lost. The member keeps their place in line. If it turns up, check it in.</p>
      {atDesk > 0 && (
        <Notice>Look at the desk first: {plural(atDesk, "copy is", "copies are")} waiting there.</Notice>
      )}
      <List label="Copies that should be in">
        {copies.map(({ barcode }) => (
          <Row
            key={barcode}
            title={<span className="code">{barcode}</span>}
            actions={
              <Button small aria-label={`Mark lost: ${barcode}`} onClick={() => markLost(barcode)}>
                Mark lost
              </Button>
            }
          />
        ))}
      </List>
    </Dialog>
  );
}
