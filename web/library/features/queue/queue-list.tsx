import { type ComponentType, type ReactElement, useState } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { AddBookToQueue, moveBookTo, RemoveBookFromQueue } from "../../../../shared/library/queue.ts";
import { toast, useSend } from "../../ui/index.ts";
import { QueueRow, type QueueRowProps } from "./queue-row.tsx";

interface QueueListProps {
  queue: Book[];
  row?: ComponentType<QueueRowProps>;
}

export function placeIn(queue: readonly Book[], index: number): string {
  return `number ${index + 1} of ${queue.length}`;
}

/** The queue, with buttons that move and remove its books. */
export function QueueList({ queue, row: Row = QueueRow }: QueueListProps): ReactElement {
  const send = useSend();
  const [stepped, setStepped] = useState("");
  const remove = async (book: Book, index: number): Promise<void> => {
    const undo = [AddBookToQueue({ book }), moveBookTo(queue, book.id, index)];
    if (await send(RemoveBookFromQueue({ bookId: book.id }))) {
      toast("Taken off your queue.", { action: { label: "Undo", run: () => send(...undo) } });
    }
  };
  return (
    <>
      <ol className={queue.length > 0 ? "list queue" : "visually-hidden"} aria-label="My queue">
        {queue.map((book, index) => (
          <Row
            key={book.id}
            book={book}
            index={index}
            last={index === queue.length - 1}
            onRemove={() => remove(book, index)}
            onStep={(to) => {
              void send(moveBookTo(queue, book.id, to));
              setStepped(`Now ${placeIn(queue, to)}.`);
            }}
          />
        ))}
      </ol>
      <p className="visually-hidden" aria-live="polite">
        {stepped}
      </p>
    </>
  );
}
