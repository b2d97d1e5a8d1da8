import "./change-row.css";
import type { ReactElement } from "react";
import type { Change } from "../../../bus/client/index.ts";
import { useClient } from "../../../bus/react/index.ts";
import { ago, Badge, Button, passFocusOn, plural, Row, type Tone, toast } from "../../ui/index.ts";
import { describeCommand, type Names } from "./describe.ts";
import { reasonFor } from "./followers.ts";

type Action = "retry" | "dismiss" | "cancel";

const ACTION_LABELS: Record<Action, string> = { retry: "Try again", dismiss: "Dismiss", cancel: "Cancel" };

const GROUP_LABELS: Record<Action, string> = {
  ...ACTION_LABELS,
  retry: "Try all again",
  dismiss: "Dismiss all",
};

interface Look {
  label: string;
  tone: Tone;
  actions: Action[];
  note?: string;
}

const STATUSES: Record<Change["status"], Look> = {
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

/** The library accepted the change, so there is nothing to try again. */
const PHOTO_LOST: Look = {
  label: "Photo lost",
  tone: "bad",
  actions: ["dismiss"],
  note: "The photo could not be sent from this device. Please take it again.",
};

function titleOf({ commands }: Change, names: Names): string {
  const [first = "A change", ...others] = commands.map((command) => describeCommand(command, names));
  return others.length > 2 ? `${first}, and ${others.length} more` : [first, ...others].join("; ");
}

function Followers({ followers, names }: { followers: readonly Change[]; names: Names }): ReactElement {
  return (
    <div className="followers">
      <p>{plural(followers.length, "later change")} held back with it:</p>
      <ol aria-label="Held back">
        {followers.map((follower) => (
          <li key={follower.id}>{titleOf(follower, names)}</li>
        ))}
      </ol>
    </div>
  );
}

export function ChangeRow({
  change,
  names,
  now,
}: {
  change: Change;
  names: Names;
  now: number;
}): ReactElement {
  const client = useClient();
  const { followers = [] } = change;
  const isPhotoLost = change.code === "bus/file-lost";
  const { label, tone, actions, note } = isPhotoLost ? PHOTO_LOST : STATUSES[change.status];
  const reason = isPhotoLost ? undefined : reasonFor(change);
  const labels = followers.length > 0 ? GROUP_LABELS : ACTION_LABELS;
  const title = titleOf(change, names);
  return (
    <Row
      title={title}
      detail={
        <>
          <p>
            <Badge tone={tone}>{label}</Badge> Made {ago(change.sentAt, now)}
          </p>
          {(reason || note) && <p className="row-extra">{[reason, note].join(" ")}</p>}
          {followers.length > 0 && <Followers followers={followers} names={names} />}
        </>
      }
    >
      {actions.map((action) => (
        <Button
          key={action}
          small
          aria-label={`${labels[action]}: ${title}`}
          onClick={({ currentTarget }) => {
            passFocusOn(currentTarget);
            client[action](change.id).catch((error: Error) => toast(error.message, { tone: "bad" }));
          }}
        >
          {labels[action]}
        </Button>
      ))}
    </Row>
  );
}
