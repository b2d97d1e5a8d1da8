import {
  type Announcements,
  closestCenter,
  DndContext,
  KeyboardSensor,
  PointerSensor,
  useSensor,
  useSensors,
} from "@dnd-kit/core";
import {
  SortableContext,
  sortableKeyboardCoordinates,
  useSortable,
  verticalListSortingStrategy,
} from "@dnd-kit/sortable";
import { CSS } from "@dnd-kit/utilities";
import { GripHorizontal } from "lucide-react";
import type { ReactElement } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { moveBookTo } from "../../../../shared/library/queue.ts";
import { useSend } from "../../ui/index.ts";
import { placeIn, QueueList } from "./queue-list.tsx";
import { QueueRow, type QueueRowProps } from "./queue-row.tsx";

const POINTER = { activationConstraint: { distance: 4 } };
const KEYBOARD = { coordinateGetter: sortableKeyboardCoordinates };
const INSTRUCTIONS = {
  draggable:
    "Press Space to pick the book up, the arrow keys to move it, then Space to put it down or Escape to cancel.",
};

function DraggableRow(props: QueueRowProps): ReactElement {
  const sortable = useSortable({ id: props.book.id });
  const transform = CSS.Translate.toString(sortable.transform && { ...sortable.transform, x: 0 });
  return (
    <QueueRow
      {...props}
      ref={sortable.setNodeRef}
      className={sortable.isDragging ? "row lifted" : "row"}
      style={{ transform, transition: sortable.transition }}
      grip={
        <button
          type="button"
          className="grip"
          data-repeatable
          ref={sortable.setActivatorNodeRef}
          aria-label={`Reorder ${props.book.title}`}
          data-place={props.index + 1}
          {...sortable.attributes}
          {...sortable.listeners}
        >
          <GripHorizontal />
        </button>
      }
    />
  );
}

export function DraggableQueue({ queue }: { queue: Book[] }): ReactElement {
  const send = useSend();
  const sensors = useSensors(useSensor(PointerSensor, POINTER), useSensor(KeyboardSensor, KEYBOARD));
  const indexOf = (id: string | number): number => queue.findIndex((book) => book.id === id);
  const titleOf = (id: string | number): string => queue[indexOf(id)]?.title ?? "The book";
  const placeOf = (id: string | number): string => placeIn(queue, indexOf(id));

  const move = (id: string, index: number): void => {
    if (index >= 0 && index !== indexOf(id)) void send(moveBookTo(queue, id, index));
  };
  const announcements: Announcements = {
    onDragStart: ({ active }) => `Picked up ${titleOf(active.id)}.`,
    onDragOver: ({ over }) => (over ? `At ${placeOf(over.id)}.` : undefined),
    onDragEnd: ({ active, over }) => `${titleOf(active.id)} is ${placeOf((over ?? active).id)}.`,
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
        <QueueList queue={queue} row={DraggableRow} />
      </SortableContext>
    </DndContext>
  );
}
