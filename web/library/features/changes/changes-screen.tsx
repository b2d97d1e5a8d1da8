import { CheckCheck, CloudOff, RefreshCw } from "lucide-react";
import { type ReactElement, useState } from "react";
import type { Change } from "../../../bus/client/index.ts";
import { useChanges, useClient, useSyncStatus } from "../../../bus/react/index.ts";
import {
  ago,
  Badge,
  Button,
  EmptyState,
  List,
  Notice,
  Page,
  passFocusOn,
  plural,
  Row,
  Section,
  type Tone,
  toast,
  useNow,
} from "../../ui/index.ts";
import { describeCommand, type Names } from "./describe.ts";
import { SyncErrorNotice, wordingOf } from "./sync-error.tsx";
import { useNames } from "./use-names.ts";

const SHOWN_AT_FIRST = 50;

type Action = "retry" | "dismiss" | "cancel";

const ACTION_LABELS: Record<Action, string> = { retry: "Try again", dismiss: "Dismiss", cancel: "Cancel" };

const STATUSES: Record<Change["status"], { label: string; tone: Tone; actions: Action[]; note?: string }> = {
  waiting: { label: "Waiting", tone: "warn", actions: ["cancel"] },
  cancelling: {
    label: "Cancelling",
    tone: "neutral",
    actions: [],
    note: "It may have been sent already. The library will be asked as soon as it can be reached.",
  },
  rejected: { label: "Refused", tone: "bad", actions: ["retry", "dismiss"] },
  failed: {
    label: "Failed",
    tone: "bad",
    actions: ["retry", "dismiss"],
    note: "This was not your doing, and nothing was changed.",
  },
  accepted: {
    label: "Done after all",
    tone: "good",
    actions: ["dismiss"],
    note: "The library carried this out: it arrived before you cancelled, or a librarian tried it again.",
  },
};

function ChangeRow({ change, names, now }: { change: Change; names: Names; now: number }): ReactElement {
  const client = useClient();
  const { label, tone, actions, note } = STATUSES[change.status];
  const [first = "A change", ...others] = change.commands.map((command) => describeCommand(command, names));
  const title = others.length > 2 ? `${first}, and ${others.length} more` : [first, ...others].join("; ");
  return (
    <Row
      title={title}
      detail={
        <>
          <p>
            <Badge tone={tone}>{label}</Badge> Made {ago(change.sentAt, now)}
          </p>
          {(change.reason || note) && <p className="row-extra">{[change.reason, note].join(" ")}</p>}
        </>
      }
    >
      {actions.map((action) => (
        <Button
          key={action}
          small
          aria-label={`${ACTION_LABELS[action]}: ${title}`}
          onClick={({ currentTarget }) => {
            passFocusOn(currentTarget);
            client[action](change.id).catch((error: Error) => toast(error.message, { tone: "bad" }));
          }}
        >
          {ACTION_LABELS[action]}
        </Button>
      ))}
    </Row>
  );
}

function ChangeList(props: {
  title: string;
  lead?: string;
  changes: readonly Change[];
}): ReactElement | null {
  const { title, lead, changes } = props;
  const names = useNames();
  const now = useNow();
  const [shown, setShown] = useState(SHOWN_AT_FIRST);
  if (changes.length === 0) return null;
  return (
    <Section title={title} lead={lead}>
      <List label={title}>
        {changes.slice(0, shown).map((change) => (
          <ChangeRow key={change.id} change={change} names={names} now={now} />
        ))}
      </List>
      {changes.length > shown && (
        <Button onClick={() => setShown(shown * 2)}>
          Show more ({plural(changes.length - shown, "other")})
        </Button>
      )}
    </Section>
  );
}

export default function ChangesScreen(): ReactElement {
  const client = useClient();
  const changes = useChanges();
  const { connection, lastContact, syncError } = useSyncStatus();
  const now = useNow();
  const waits = ({ status }: Change): boolean => status === "waiting" || status === "cancelling";
  return (
    <Page title="Your changes" lead="What you do is kept on this device first, then sent to the library.">
      {syncError && !wordingOf(syncError).reload && <SyncErrorNotice error={syncError} />}
      {connection === "offline" && !syncError && (
        <Notice
          tone="warn"
          icon={CloudOff}
          title="The library cannot be reached"
          actions={
            <Button small icon={RefreshCw} onClick={() => client.sync()}>
              Try now
            </Button>
          }
        >
          {lastContact && `It last answered ${ago(lastContact, now)}. `}
          Carry on as usual: the app keeps trying by itself.
        </Notice>
      )}
      <ChangeList title="For your attention" changes={changes.filter((change) => !waits(change))} />
      <ChangeList
        title="Waiting to be sent"
        lead="They go in this order. Closing the app does not lose them."
        changes={changes.filter(waits)}
      />
      {changes.length === 0 && (
        <EmptyState icon={CheckCheck} title="Nothing is waiting">
          The library has everything that you did on this device.
        </EmptyState>
      )}
    </Page>
  );
}
