import type { ComponentType, ReactElement } from "react";
import { useSyncExternalStore } from "react";
import { useLocation } from "wouter";
import { useClient } from "../../bus/react/index.ts";
import { SignInScreen } from "../features/accounts/sign-in-screen.tsx";
import { ErrorBoundary } from "./error-boundary.tsx";
import { Layout } from "./layout.tsx";
import { LazyScreen } from "./screens.tsx";

// Signing up, joining and resetting a password need the network anyway, so they are not in the first download.
const loadSignUpScreen = (): Promise<{ default: ComponentType }> =>
  import("../features/accounts/sign-up-screen.tsx");
const loadLinkScreen = (): Promise<{ default: ComponentType }> =>
  import("../features/accounts/link-screen.tsx");
const loadPublicScreen = (): Promise<{ default: ComponentType }> =>
  import("../features/search/public/public-screen.tsx");

function Root(): ReactElement | null {
  const { status } = useClient();
  // Only the user is watched here, or each change of status would render the whole app again.
  const user = useSyncExternalStore(status.subscribe, () => {
    const { user, storageError } = status.get();
    return storageError ? (user ?? null) : user;
  });
  const [location] = useLocation();
  if (user === undefined) return null;
  if (location === "/join" || location === "/reset-password") return <LazyScreen load={loadLinkScreen} />;
  if (user === null && location === "/search") return <LazyScreen key="public" load={loadPublicScreen} />;
  if (user === null)
    return location === "/sign-up" ? <LazyScreen key="sign-up" load={loadSignUpScreen} /> : <SignInScreen />;
  // The key leaves nothing of one user's screens to the next.
  return <Layout key={user} />;
}

export function App(): ReactElement {
  return (
    <ErrorBoundary>
      <Root />
    </ErrorBoundary>
  );
}
