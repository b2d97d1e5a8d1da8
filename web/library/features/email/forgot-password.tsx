import { MailCheck } from "lucide-react";
import { type ReactElement, useState } from "react";
import { EMAIL_ROUTES } from "../../../../shared/library/email-routes.ts";
import { Button, Dialog, Form, Notice, TextField } from "../../ui/index.ts";
import { call } from "../accounts/call.ts";
import { useAttempt } from "../accounts/use-attempt.ts";

function Asked({ onClose }: { onClose(): void }): ReactElement {
  return (
    <>
      <div role="alert">
        <Notice tone="good" icon={MailCheck} title="Look in your email">
          If that account signs in with an email address, a link is on its way there. It works once, within a
          day.
        </Notice>
      </div>
      <p className="muted">If nothing comes, look among your junk mail, or ask a librarian for a link.</p>
      <div className="form-actions">
        <Button variant="primary" autoFocus onClick={onClose}>
          Done
        </Button>
      </div>
    </>
  );
}

/** `typed` is what the sign-in form holds. */
export function ForgotPasswordDialog({ typed, onClose }: { typed: string; onClose(): void }): ReactElement {
  const [email, setEmail] = useState(typed);
  const [asked, setAsked] = useState(false);
  const attempt = useAttempt(["email"]);
  const ask = async (): Promise<void> => {
    await call(EMAIL_ROUTES.forgotPassword, { email });
    setAsked(true);
  };
  return (
    <Dialog title="Forgot your password?" onClose={onClose}>
      {asked ? (
        <Asked onClose={onClose} />
      ) : (
        <Form onSubmit={() => attempt.run(ask)}>
          <TextField
            label="Email or card number"
            hint="You get a link by email, to choose a new password."
            autoCapitalize="none"
            autoCorrect="off"
            spellCheck={false}
            autoComplete="username"
            data-autofocus
            required
            value={email}
            onChange={setEmail}
            error={attempt.errorIn("email")}
          />
          {attempt.error && <Notice tone="bad">{attempt.error}</Notice>}
          <div className="form-actions">
            <Button type="submit" variant="primary" busy={attempt.busy}>
              Email me a link
            </Button>
          </div>
        </Form>
      )}
    </Dialog>
  );
}
