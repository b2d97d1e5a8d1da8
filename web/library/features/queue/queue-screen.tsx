import "./queue.css";
import { ListOrdered } from "lucide-react";
import type { ReactElement } from "react";
import { MyQueue } from "../../../../shared/library/queue.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { EmptyState, LinkButton, Loaded, Page, plural } from "../../ui/index.ts";
import { useLazy } from "../../ui/use-lazy.ts";
import { useSettings } from "../viewer.ts";
import { QueueList } from "./queue-list.tsx";

// Dragging is a tenth of all a member's code, so a first visit does without it until the queue is opened.
const loadDragging = (): Promise<typeof import("./draggable-queue.tsx")> => import("./draggable-queue.tsx");

export default function QueueScreen(): ReactElement {
  const state = useQuery(MyQueue());
  const limit = useSettings()?.queueLimit;
  const Queue = useLazy(loadDragging).module?.DraggableQueue ?? QueueList;
  const count = state.data?.length;
  const lead =
    count && limit && `${count} of ${plural(limit, "place")} taken. Put what you want most at the top.`;
  return (
    <Page title="Your queue" lead={lead || undefined}>
      <Loaded state={state} what="your queue">
        {(queue) => (
          <>
            <Queue queue={queue} />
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
