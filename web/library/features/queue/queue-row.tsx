import { useSortable } from "@dnd-kit/sortable";
import { CSS } from "@dnd-kit/utilities";
import { ChevronDown, ChevronUp, GripHorizontal, X } from "lucide-react";
import type { ReactElement } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { IconButton, passFocusOn, Row } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { BookLink, Byline } from "../books/book-link.tsx";
import { BookStatus } from "../books/book-status.tsx";
import { PlaceInLine } from "./place-in-line.tsx";

interface QueueRowProps {
  book: Book;
  index: number;
  last: boolean;
  onStep(index: number): void;
  onRemove(): void;
}

export function QueueRow({ book, index, last, onStep, onRemove }: QueueRowProps): ReactElement {
  const { title } = book;
  const sortable = useSortable({ id: book.id });
  const transform = CSS.Translate.toString(sortable.transform && { ...sortable.transform, x: 0 });
  return (
    <Row
      ref={sortable.setNodeRef}
      className={sortable.isDragging ? "row lifted" : "row"}
      style={{ transform, transition: sortable.transition }}
      leading={
        <>
          <button
            type="button"
            className="grip"
            data-repeatable
            ref={sortable.setActivatorNodeRef}
            aria-label={`Reorder ${title}`}
            data-place={index + 1}
            {...sortable.attributes}
            {...sortable.listeners}
          >
            <GripHorizontal />
          </button>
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
