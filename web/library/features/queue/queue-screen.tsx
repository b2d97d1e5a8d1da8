import "./queue.css";
import {
  type Announcements,
  closestCenter,
  DndContext,
  KeyboardSensor,
  PointerSensor,
  useSensor,
  useSensors,
} from "@dnd-kit/core";
import { SortableContext, sortableKeyboardCoordinates, verticalListSortingStrategy } from "@dnd-kit/sortable";
import { ListOrdered } from "lucide-react";
import { type ReactElement, useState } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import {
  AddBookToQueue,
  MyQueue,
  moveBookTo,
  RemoveBookFromQueue,
} from "../../../../shared/library/queue.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { EmptyState, LinkButton, Loaded, Page, plural, toast, useSend } from "../../ui/index.ts";
import { useSettings } from "../viewer.ts";
import { QueueRow } from "./queue-row.tsx";

const POINTER = { activationConstraint: { distance: 4 } };
const KEYBOARD = { coordinateGetter: sortableKeyboardCoordinates };
const INSTRUCTIONS = {
  draggable:
    "Press Space to pick the book up, the arrow keys to move it, then Space to put it down or Escape to cancel.",
};

function SortableQueue({ queue }: { queue: Book[] }): ReactElement {
  const send = useSend();
  const sensors = useSensors(useSensor(PointerSensor, POINTER), useSensor(KeyboardSensor, KEYBOARD));
  const [stepped, setStepped] = useState("");
  const indexOf = (id: string | number): number => queue.findIndex((book) => book.id === id);
  const titleOf = (id: string | number): string => queue[indexOf(id)]?.title ?? "The book";
  const place = (index: number): string => `number ${index + 1} of ${queue.length}`;

  const move = (id: string, index: number): void => {
    if (index >= 0 && index !== indexOf(id)) void send(moveBookTo(queue, id, index));
  };
  const remove = async (book: Book): Promise<void> => {
    const undo = [AddBookToQueue({ book }), moveBookTo(queue, book.id, indexOf(book.id))];
    if (await send(RemoveBookFromQueue({ bookId: book.id }))) {
      toast("Taken off your queue.", { action: { label: "Undo", run: () => send(...undo) } });
    }
  };
  const announcements: Announcements = {
    onDragStart: ({ active }) => `Picked up ${titleOf(active.id)}.`,
    onDragOver: ({ over }) => (over ? `At ${place(indexOf(over.id))}.` : undefined),
    onDragEnd: ({ active, over }) => `${titleOf(active.id)} is ${place(indexOf((over ?? active).id))}.`,
    onDragCancel: ({ active }) => `${titleOf(active.id)} stays where it was.`,
  };

  return (
    <DndContext
      sensors={sensors}
      collisionDetection={closestCenter}
      accessibility={{ announcements, screenReaderInstructions: INSTRUCTIONS }}
      onDragEnd={({ active, over }) => over && move(String(active.id), indexOf(over.id))}
    >
      <SortableContext items={queue} strategy={verticalListSortingStrategy}>
        <ol className={queue.length > 0 ? "list queue" : "visually-hidden"} aria-label="My queue">
          {queue.map((book, index) => (
            <QueueRow
              key={book.id}
              book={book}
              index={index}
              last={index === queue.length - 1}
              onRemove={() => remove(book)}
              onStep={(to) => {
                move(book.id, to);
                setStepped(`Now ${place(to)}.`);
              }}
            />
          ))}
        </ol>
      </SortableContext>
      <p className="visually-hidden" aria-live="polite">
        {stepped}
      </p>
    </DndContext>
  );
}

export default function QueueScreen(): ReactElement {
  const state = useQuery(MyQueue());
  const limit = useSettings()?.queueLimit;
  const count = state.data?.length;
  const lead =
    count && limit && `${count} of ${plural(limit, "place")} taken. Put what you want most at the top.`;
  return (
    <Page title="Your queue" lead={lead || undefined}>
      <Loaded state={state} what="your queue">
        {(queue) => (
          <>
            <SortableQueue queue={queue} />
            {queue.length === 0 && (
              <EmptyState
                icon={ListOrdered}
                title="Nothing queued yet"
                action={
                  <LinkButton href="/search" variant="primary">
                    Find a book
                  </LinkButton>
                }
              >
                Add the books that you would like to read. When one is free and you have room for it, the
                library holds it for you.
              </EmptyState>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
