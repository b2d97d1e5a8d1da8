import { KeyRound } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useSyncStatus } from "../../../bus/react/index.ts";
import { Button, Dialog, Notice } from "../../ui/index.ts";
import { describeUnsent } from "../changes/unsent.ts";
import { useAccount, useIsWiped } from "../viewer.ts";
import { SignInForm } from "./sign-in-form.tsx";
import { SignOutButton } from "./sign-out-button.tsx";
import { useAbout } from "./use-about.ts";

function SignInAgain({ onClose }: { onClose(): void }): ReactElement {
  const { about } = useAbout();
  return (
    <Dialog title="Welcome back" onClose={onClose}>
      <SignInForm about={about} knownEmail={useAccount()?.signsInAs} onSignedIn={onClose} />
      <SignOutButton />
    </Dialog>
  );
}

function Expired({ onSignIn }: { onSignIn(): void }): ReactElement {
  const unsent = describeUnsent(useSyncStatus());
  const isWiped = useIsWiped();
  const reassurance = unsent
    ? `Nothing is lost: ${unsent} will be sent once you sign in.`
    : "You can carry on. What you change will be sent once you sign in.";
  return (
    <Notice
      tone="warn"
      icon={KeyRound}
      title="Your sign-in has expired"
      actions={
        <Button small variant="primary" onClick={onSignIn}>
          Sign in again
        </Button>
      }
    >
      {isWiped
        ? "This device no longer holds the library's data. If you cannot sign in, ask a librarian."
        : reassurance}
    </Notice>
  );
}

/** Asks for a sign-in once the last has expired, and leaves every screen usable in the meantime. */
export function ExpiredNotice(): ReactElement {
  const { connection } = useSyncStatus();
  const [open, setOpen] = useState(false);
  // The dialog stays open when the notice goes: a gap in the network, or a new worker, can end "signed-out" for a moment.
  return (
    <>
      {connection === "signed-out" && <Expired onSignIn={() => setOpen(true)} />}
      {open && <SignInAgain onClose={() => setOpen(false)} />}
    </>
  );
}
