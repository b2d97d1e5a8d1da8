import "./shelf.css";
import { Sparkles } from "lucide-react";
import type { ReactElement } from "react";
import { RemoveBookFromQueue } from "../../../../shared/library/queue.ts";
import { MyRecommendations } from "../../../../shared/library/recommendations.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { EmptyState, Loaded, passFocusOn, Section, toast, useSend } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { BookLink } from "../books/book-link.tsx";
import { AddButton } from "../queue/add-button.tsx";

export function Recommendations(): ReactElement {
  const send = useSend();
  const onAdded = (bookId: string): void =>
    toast("Added to your queue.", {
      action: { label: "Undo", run: () => send(RemoveBookFromQueue({ bookId })) },
    });
  return (
    <Section title="You might like">
      <Loaded state={useQuery(MyRecommendations())} what="your recommendations" rows={2}>
        {(books) =>
          books.length === 0 ? (
            <EmptyState icon={Sparkles} title="Nothing to suggest just now">
              Suggestions come from what you and others read and queue.
            </EmptyState>
          ) : (
            <ul className="shelf" aria-label="Recommendations">
              {books.map((book) => (
                <li key={book.id}>
                  <div className="shelf-place">
                    <BookCover book={book} size="large" />
                  </div>
                  <div className="row-title">
                    <BookLink book={book} />
                  </div>
                  <p className="shelf-reason">
                    <span className="visually-hidden">{book.author}. </span>
                    {book.reason}
                  </p>
                  <AddButton book={book} onPress={passFocusOn} onAdded={() => onAdded(book.id)} />
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Section>
  );
}
