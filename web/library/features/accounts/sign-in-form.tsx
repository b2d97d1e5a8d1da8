import { BookOpen, LibraryBig } from "lucide-react";
import { type ReactElement, useState } from "react";
import { type About, ACCOUNT_ROUTES } from "../../../../shared/library/accounts.ts";
import { useClient } from "../../../bus/react/index.ts";
import { Button, Form, Notice, TextField, useDraft } from "../../ui/index.ts";
import { useLazy } from "../../ui/use-lazy.ts";
import { signIn } from "./session.ts";
import { useAttempt } from "./use-attempt.ts";

interface SignInProps {
  about?: About;
  knownEmail?: string;
  onSignedIn?(): void;
}

function DemoButtons({ onSignedIn }: Pick<SignInProps, "onSignedIn">): ReactElement {
  const client = useClient();
  const attempt = useAttempt();
  const [chosen, setChosen] = useState<string>();
  const tryAs = (role: "member" | "librarian"): { busy: boolean; onClick(): void } => ({
    busy: attempt.busy && chosen === role,
    onClick() {
      setChosen(role);
      void attempt.run(() => signIn(client, ACCOUNT_ROUTES.demoSignIn, { role }).then(onSignedIn));
    },
  });
  return (
    <div className="stack">
      <Button variant="primary" icon={BookOpen} {...tryAs("member")}>
        Try as a member
      </Button>
      <Button icon={LibraryBig} {...tryAs("librarian")}>
        Try as the librarian
      </Button>
      {attempt.error && <Notice tone="bad">{attempt.error}</Notice>}
      <p className="divider">or use an account</p>
    </div>
  );
}

const loadForgotDialog = (): Promise<typeof import("../email/forgot-password.tsx")> =>
  import("../email/forgot-password.tsx");

function ForgotPassword({ typed }: { typed: string }): ReactElement {
  const [open, setOpen] = useState(false);
  const { module, error } = useLazy(loadForgotDialog, { wanted: open });
  return (
    <>
      <Button variant="quiet" onClick={() => setOpen(true)}>
        Forgot your password?
      </Button>
      {error && <Notice tone="bad">This needs a connection. Reload the page once you have one.</Notice>}
      {open && module && <module.ForgotPasswordDialog typed={typed} onClose={() => setOpen(false)} />}
    </>
  );
}

export function SignInForm({ about, knownEmail, onSignedIn }: SignInProps): ReactElement {
  const { demo, sendsEmail } = about ?? {};
  const client = useClient();
  const [email = knownEmail ?? "", setEmail] = useDraft<string>("sign-in-email");
  const [password, setPassword] = useState("");
  const attempt = useAttempt(["email", "password"]);
  const submit = (): Promise<void> =>
    signIn(client, ACCOUNT_ROUTES.signIn, { email, password }).then(onSignedIn);
  return (
    <>
      {demo && <DemoButtons onSignedIn={onSignedIn} />}
      <Form onSubmit={() => attempt.run(submit)}>
        <TextField
          label="Email or card number"
          autoCapitalize="none"
          autoCorrect="off"
          spellCheck={false}
          autoComplete="username"
          required
          value={email}
          onChange={setEmail}
          error={attempt.errorIn("email")}
        />
        <TextField
          label="Password"
          type="password"
          autoComplete="current-password"
          required
          value={password}
          onChange={setPassword}
          error={attempt.errorIn("password")}
          hint={!sendsEmail && "Forgotten it? Ask a librarian for a reset link."}
        />
        {attempt.error && <Notice tone="bad">{attempt.error}</Notice>}
        <Button type="submit" variant={demo ? "secondary" : "primary"} busy={attempt.busy}>
          Sign in
        </Button>
      </Form>
      {sendsEmail && <ForgotPassword typed={email} />}
    </>
  );
}
