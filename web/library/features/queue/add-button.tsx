import { Check, Plus } from "lucide-react";
import type { ReactElement } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { MyBooksAtHome } from "../../../../shared/library/loans.ts";
import { AddBookToQueue, MyQueue } from "../../../../shared/library/queue.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { Button, useSend } from "../../ui/index.ts";

interface AddButtonProps {
  book: Book;
  prominent?: boolean;
  onPress?(button: HTMLElement): void;
  onAdded?(): void;
}

/** It stays one element once the book is queued, so that it keeps the focus. */
export function AddButton({ book, prominent, onPress, onAdded }: AddButtonProps): ReactElement {
  const send = useSend();
  const { id, title, author, year } = book;
  const queued = useQuery(MyQueue()).data?.some((each) => each.id === id);
  const atHome = useQuery(MyBooksAtHome()).data?.some((loan) => loan.book.id === id);
  if (queued || atHome) {
    const label = queued ? "Queued" : "At home";
    return (
      <Button
        small={!prominent}
        variant="quiet"
        className="queued"
        icon={Check}
        aria-disabled
        aria-label={`${label}: ${title}`}
      >
        {label}
      </Button>
    );
  }
  return (
    <Button
      small={!prominent}
      variant={prominent ? "primary" : "secondary"}
      icon={Plus}
      aria-label={`Add ${title} to queue`}
      onClick={async ({ currentTarget }) => {
        onPress?.(currentTarget);
        const added = { id, title, author, ...(year !== undefined && { year }) };
        if (await send(AddBookToQueue({ book: added }))) onAdded?.();
      }}
    >
      {prominent ? "Add to queue" : "Add"}
    </Button>
  );
}
