import { type ReactElement, useState } from "react";
import { ACCOUNT_ROUTES } from "../../../../shared/library/accounts.ts";
import { useClient } from "../../../bus/react/index.ts";
import { Button, Dialog, Form, Notice, TextField, toast } from "../../ui/index.ts";
import { NewPasswordField } from "./new-account-form.tsx";
import { signIn } from "./session.ts";
import { useAttempt } from "./use-attempt.ts";

export function PasswordDialog({ onClose }: { onClose(): void }): ReactElement {
  const client = useClient();
  const [current, setCurrent] = useState("");
  const [password, setPassword] = useState("");
  const attempt = useAttempt(["current", "password"]);
  const change = async (): Promise<void> => {
    await signIn(client, ACCOUNT_ROUTES.changePassword, { current, password });
    toast("Your password is changed.");
    onClose();
  };
  return (
    <Dialog title="Change your password" onClose={onClose}>
      <Form onSubmit={() => attempt.run(change)}>
        <p className="muted">Your other devices will ask you to sign in again.</p>
        <TextField
          label="Current password"
          type="password"
          autoComplete="current-password"
          required
          data-autofocus
          value={current}
          onChange={setCurrent}
          error={attempt.errorIn("current")}
        />
        <NewPasswordField
          label="New password"
          value={password}
          onChange={setPassword}
          error={attempt.errorIn("password")}
        />
        {attempt.error && <Notice tone="bad">{attempt.error}</Notice>}
        <Button type="submit" variant="primary" busy={attempt.busy}>
          Set password
        </Button>
      </Form>
    </Dialog>
  );
}
