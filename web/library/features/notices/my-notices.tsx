import "./notices.css";
import { AlarmClock, BookMarked, BookX, type LucideIcon, X } from "lucide-react";
import { type ReactElement, useState } from "react";
import {
  DismissNotice,
  type Notice as Message,
  MyNotices as Notices,
} from "../../../../shared/library/notices.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { Button, IconButton, passFocusOn, type Tone, useSend } from "../../ui/index.ts";

const SHOWN_AT_FIRST = 2;

/** A hold that is ready and a book that is overdue are left out: the start screen leads with the books themselves. */
const LOOKS: Partial<Record<Message["kind"], [LucideIcon, Tone]>> = {
  "hold-placed": [BookMarked, "info"],
  "hold-ended": [BookX, "neutral"],
  "due-soon": [AlarmClock, "warn"],
};

/** Holds and reminders. With none, it takes no room. */
export function MyNotices(): ReactElement | null {
  const notices = (useQuery(Notices()).data ?? []).flatMap((notice) => {
    const look = LOOKS[notice.kind];
    return look ? { ...notice, look } : [];
  });
  const send = useSend();
  const [all, setAll] = useState(false);
  if (notices.length === 0) return null;
  const shown = all ? notices : notices.slice(0, SHOWN_AT_FIRST);
  return (
    <div className="messages">
      <ul aria-label="Messages from the library" aria-live="polite">
        {shown.map(({ id, text, look: [Icon, tone] }) => (
          <li key={id} className="notice" data-tone={tone}>
            <Icon />
            <p className="notice-body notice-text">{text}</p>
            <IconButton
              icon={X}
              label={`Clear: ${text}`}
              onClick={({ currentTarget }) => {
                passFocusOn(currentTarget);
                void send(DismissNotice({ id }));
              }}
            />
          </li>
        ))}
      </ul>
      {notices.length > SHOWN_AT_FIRST && (
        <Button small variant="quiet" onClick={() => setAll(!all)}>
          {all ? "Show fewer" : `Show ${notices.length - shown.length} more`}
        </Button>
      )}
    </div>
  );
}
