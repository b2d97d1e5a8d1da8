import { ListOrdered } from "lucide-react";
import type { ReactElement } from "react";
import { MyQueue } from "../../../../shared/library/queue.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { EmptyState, LinkButton, List, Loaded, plural, Section } from "../../ui/index.ts";
import { QueuedBook } from "./queued-book.tsx";

const SHOWN = 3;

/** The top of the queue, without the code that reorders it. */
export function UpNext(): ReactElement {
  const state = useQuery(MyQueue());
  const count = state.data?.length;
  return (
    <Section
      title="Up next"
      lead={count !== undefined && `${plural(count, "book")} in your queue`}
      actions={
        !!count && (
          <LinkButton href="/queue" variant="quiet" small>
            See all
          </LinkButton>
        )
      }
    >
      <Loaded state={state} what="your queue" rows={2}>
        {(queue) =>
          queue.length === 0 ? (
            <EmptyState icon={ListOrdered} title="Nothing queued yet">
              Add a book, and the library holds it for you when it is free.
            </EmptyState>
          ) : (
            <List label="Up next">
              {queue.slice(0, SHOWN).map((book) => (
                <QueuedBook key={book.id} book={book} />
              ))}
            </List>
          )
        }
      </Loaded>
    </Section>
  );
}
