import { ChevronDown, ChevronUp, X } from "lucide-react";
import type { ComponentProps, ReactElement, ReactNode } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { IconButton, passFocusOn, Row } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { BookLink, Byline } from "../books/book-link.tsx";
import { BookStatus } from "../books/book-status.tsx";
import { PlaceInLine } from "./place-in-line.tsx";

export interface QueueRowProps extends Pick<ComponentProps<"li">, "ref" | "className" | "style"> {
  /** What it is dragged by. */
  grip?: ReactNode;
  book: Book;
  index: number;
  last: boolean;
  onStep(index: number): void;
  onRemove(): void;
}

export function QueueRow({
  book,
  index,
  last,
  onStep,
  onRemove,
  grip,
  ...item
}: QueueRowProps): ReactElement {
  const { title } = book;
  return (
    <Row
      {...item}
      leading={
        <>
          {grip ?? <span className="grip" data-place={index + 1} />}
          <BookCover book={book} />
        </>
      }
      title={<BookLink book={book} />}
      detail={
        <>
          <Byline book={book} />
          <BookStatus bookId={book.id} whileOut={<PlaceInLine bookId={book.id} />} />
        </>
      }
      actions={
        <>
          <div className="steps" data-repeatable>
            <IconButton
              icon={ChevronUp}
              label={`Move ${title} up`}
              aria-disabled={index === 0}
              onClick={() => index > 0 && onStep(index - 1)}
            />
            <IconButton
              icon={ChevronDown}
              label={`Move ${title} down`}
              aria-disabled={last}
              onClick={() => !last && onStep(index + 1)}
            />
          </div>
          <IconButton
            icon={X}
            label={`Remove ${title} from queue`}
            onClick={({ currentTarget }) => {
              passFocusOn(currentTarget);
              onRemove();
            }}
          />
        </>
      }
    />
  );
}
