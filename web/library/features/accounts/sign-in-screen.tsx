import { CloudOff } from "lucide-react";
import type { ReactElement } from "react";
import { Link } from "wouter";
import { Notice, Skeleton } from "../../ui/index.ts";
import { LeftWork } from "../changes/left-work/lazy.tsx";
import { Entrance } from "./entrance.tsx";
import { SignInForm } from "./sign-in-form.tsx";
import { useAbout } from "./use-about.ts";

export function SignInScreen({ lead }: { lead?: string }): ReactElement {
  const { about, unreachable } = useAbout();
  const welcome = about?.demo ? "This is a demo. Come in and look around." : undefined;
  return (
    <Entrance library={about?.name} title="Welcome" lead={lead ?? welcome}>
      {unreachable && (
        <Notice tone="warn" icon={CloudOff} title="The library cannot be reached">
          Signing in needs a connection. After that, the app works without one.
        </Notice>
      )}
      <LeftWork part="LeftWorkNotices" />
      {about?.needsLibrarian && (
        <Notice title="This library has no librarian yet">
          To become the first, open the link that the server printed when it started.
        </Notice>
      )}
      {about || unreachable ? <SignInForm about={about} /> : <Skeleton />}
      {about?.publicCatalogue && (
        <p className="muted">
          Just looking? <Link href="/search">Browse the catalogue</Link>
        </p>
      )}
      {about && !about.needsLibrarian && (
        <p className="muted">
          New here?{" "}
          {about.signUpOpen ? (
            <Link href="/sign-up">Create an account</Link>
          ) : (
            "Ask a librarian to invite you."
          )}
        </p>
      )}
    </Entrance>
  );
}
