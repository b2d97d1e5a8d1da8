import {
  BookDown,
  BookUp,
  CalendarPlus,
  CircleHelp,
  Info,
  type LucideIcon,
  TriangleAlert,
  X,
} from "lucide-react";
import type { ReactElement } from "react";
import { Badge, Button, IconButton, LinkButton, Section, type Tone } from "../../ui/index.ts";
import { usePickHold } from "../holds/use-pick-hold.ts";
import type { Result } from "../loans/intent.ts";
import { MarkCopyButton } from "../loans/mark-copy.tsx";
import { StateBadge } from "../loans/state-badge.tsx";
import { holdsOn, nameOf, type Records, titleOfCopy } from "../staff/records.ts";
import { isOpen, isProminent, type LoggedResult } from "./desk-state.ts";
import type { Desk } from "./use-desk.ts";

const LOOKS: Record<Result["kind"], { tone: Tone; icon: LucideIcon }> = {
  lent: { tone: "good", icon: BookUp },
  returned: { tone: "good", icon: BookDown },
  renewed: { tone: "good", icon: CalendarPlus },
  unchanged: { tone: "warn", icon: Info },
  "needs-member": { tone: "warn", icon: CircleHelp },
  question: { tone: "bad", icon: TriangleAlert },
};

interface ResultsProps {
  desk: Desk;
  records: Records;
}

function ResultItem({ result, desk, records }: ResultsProps & { result: LoggedResult }): ReactElement {
  const pick = usePickHold(records);
  const { id, kind, barcode, text, offers } = result;
  const { tone, icon: Icon } = LOOKS[kind];
  const title = titleOfCopy(records, barcode);
  const copy = records.copies.get(barcode);
  const isReturn = kind === "returned";
  // The hold may be placed a moment after the return, so this follows the records.
  const wanted = isReturn && !copy?.state && holdsOn(records, title.id).find(({ picked }) => !picked);
  const buttonFor = ({ label, intent }: Result["offers"][number]): ReactElement => (
    <Button
      key={label}
      small
      variant={label === "Undo" ? "quiet" : "secondary"}
      aria-label={`${label}: ${title.title}`}
      onClick={() => desk.act(intent)}
    >
      {label}
    </Button>
  );
  const undo = offers.find(({ label }) => label === "Undo");
  return (
    <li className="result" data-tone={tone}>
      <Icon />
      <div className="result-text">
        <p className="row-title">{title.title}</p>
        <p>{text}</p>
        <div className="cluster">
          {isReturn && <StateBadge copy={copy} />}
          {offers.filter((offer) => offer !== undo).map(buttonFor)}
          {kind === "question" && !copy && (
            <LinkButton small href={`/catalogue?barcode=${encodeURIComponent(barcode)}`}>
              Add to the catalogue
            </LinkButton>
          )}
          {wanted && (
            <>
              <Badge tone="warn">Wanted by {nameOf(records, wanted.memberId)}</Badge>
              <Button small onClick={() => pick(wanted)}>
                Keep at the desk
              </Button>
            </>
          )}
          {isReturn && <MarkCopyButton barcode={barcode} records={records} />}
        </div>
      </div>
      {undo && buttonFor(undo)}
      {isOpen(result) && (
        <IconButton icon={X} label={`Dismiss: ${title.title}`} onClick={() => desk.dismiss(id)} />
      )}
    </li>
  );
}

export function LatestResults({ desk, records }: ResultsProps): ReactElement {
  return (
    <ul className="latest-results" aria-label="Latest scans" aria-live="polite">
      {desk.results
        .filter((result) => isProminent(desk, result))
        .map((result) => (
          <ResultItem key={result.id} result={result} desk={desk} records={records} />
        ))}
    </ul>
  );
}

export function EarlierResults({ desk, records }: ResultsProps): ReactElement | null {
  const earlier = desk.results.filter((result) => !isProminent(desk, result));
  if (earlier.length === 0) return null;
  return (
    <Section title="Earlier">
      <ul className="list" aria-label="Earlier scans">
        {earlier.map((result) => (
          <ResultItem key={result.id} result={result} desk={desk} records={records} />
        ))}
      </ul>
    </Section>
  );
}
