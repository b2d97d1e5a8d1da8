import { type ReactElement, useState } from "react";
import { type FailedWork, OPERATOR_ROUTES } from "../../../../shared/library/operator.ts";
import { ago, Button, ConfirmDialog, Notice, plural, Row, toast } from "../../ui/index.ts";
import { call } from "../accounts/call.ts";
import { useAttempt } from "../accounts/use-attempt.ts";
import { dotted } from "../staff/wording.ts";

/** `CheckOut` becomes "Check out". */
function inWords(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}

export function FailedRow({
  work,
  onSettled,
}: {
  work: FailedWork;
  onSettled(): Promise<void>;
}): ReactElement {
  const attempt = useAttempt();
  const [discarding, setDiscarding] = useState(false);
  const { id, memberName, messages, error, tries, failedAt } = work;
  const what = [...new Set(messages)].map(inWords).join(", ");

  const retry = async (): Promise<void> => {
    const { outcome } = await call(OPERATOR_ROUTES.retry, { id });
    if (outcome.status === "accepted") toast("It went through this time.");
    else if (outcome.status === "rejected") toast(`It ran, and was refused. ${outcome.reason}`);
    else toast("It failed again, and stays in the error queue.", { tone: "bad" });
    await onSettled();
  };
  const discard = async (): Promise<void> => {
    setDiscarding(false);
    await call(OPERATOR_ROUTES.discard, { id });
    await onSettled();
  };

  return (
    <Row
      title={what}
      detail={
        <>
          {dotted(memberName ?? "The server's own work", ago(failedAt), plural(tries, "try", "tries"))}
          <p className="code error-text">{error.split("\n")[0]}</p>
        </>
      }
    >
      <Button small busy={attempt.busy} aria-label={`Retry ${what}`} onClick={() => attempt.run(retry)}>
        Retry
      </Button>
      <Button small variant="danger" aria-label={`Discard ${what}`} onClick={() => setDiscarding(true)}>
        Discard
      </Button>
      {attempt.error && <Notice tone="bad">{attempt.error}</Notice>}
      {discarding && (
        <ConfirmDialog
          title="Discard this change?"
          confirm="Discard"
          danger
          onConfirm={() => attempt.run(discard)}
          onClose={() => setDiscarding(false)}
        >
          <p>“{what}” will never be carried out. This cannot be undone.</p>
        </ConfirmDialog>
      )}
    </Row>
  );
}
