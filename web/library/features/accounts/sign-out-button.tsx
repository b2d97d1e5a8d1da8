import { LogOut } from "lucide-react";
import { type ReactElement, useState } from "react";
import { navigate } from "wouter/use-browser-location";
import { useClient, useSyncStatus } from "../../../bus/react/index.ts";
import { Button, ConfirmDialog, toast } from "../../ui/index.ts";
import { describeUnsent } from "../changes/unsent.ts";
import { signOut } from "./session.ts";

export function SignOutButton(): ReactElement {
  const client = useClient();
  const unsent = describeUnsent(useSyncStatus());
  const [warning, setWarning] = useState(false);
  const leave = (): void => {
    signOut(client).then(
      () => navigate("/"),
      (error: Error) => toast(`You are not signed out yet. ${error.message}`, { tone: "bad" }),
    );
  };
  return (
    <>
      <Button icon={LogOut} onClick={() => (unsent ? setWarning(true) : leave())}>
        Sign out
      </Button>
      {warning && (
        <ConfirmDialog
          title={unsent ? `${unsent} not sent yet` : "Everything has been sent now"}
          confirm={unsent ? "Sign out anyway" : "Sign out"}
          danger={unsent !== ""}
          onConfirm={leave}
          onClose={() => setWarning(false)}
        >
          {unsent && (
            <p>
              What has not reached the library stays on this device, and is sent only when you next sign in
              here. It is never sent under anyone else's name.
            </p>
          )}
        </ConfirmDialog>
      )}
    </>
  );
}
