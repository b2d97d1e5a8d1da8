import { CloudAlert, CloudOff, HardDrive, KeyRound, type LucideIcon, RefreshCw } from "lucide-react";
import type { ReactElement } from "react";
import type { SyncStatus } from "../../../bus/client/index.ts";
import { useClient, useSyncStatus } from "../../../bus/react/index.ts";
import { Button, Notice } from "../../ui/index.ts";

type SyncError = NonNullable<SyncStatus["syncError"]>;

interface Wording {
  icon: LucideIcon;
  /** For the sync status, which has room for three words. */
  short: string;
  title: string;
  advice: string;
  /** The label of the button, where only a reload helps. */
  reload?: string;
}

const KEEPS_TRYING = "The app keeps trying by itself.";

const REFUSED: Wording = {
  icon: CloudAlert,
  short: "Not syncing",
  title: "The library is turning this device away",
  advice: `${KEEPS_TRYING} If this goes on, show a librarian the details.`,
};

const UNWELL: Wording = { ...REFUSED, title: "The library’s server is having trouble" };

const BUSY: Wording = {
  icon: CloudAlert,
  short: "Library is busy",
  title: "The library has asked this device to wait",
  advice: KEEPS_TRYING,
};

const BY_CODE: Record<string, Wording> = {
  redirected: {
    icon: KeyRound,
    short: "Sign-in needed",
    title: "Your network sign-in has run out",
    advice: "It is not your library account, but the library cannot be reached without it.",
    reload: "Go to sign-in",
  },
  "no-engine": {
    icon: CloudAlert,
    short: "Reload needed",
    title: "Part of the app has not started",
    advice: "Nothing is sent or received without it. Reloading usually helps.",
    reload: "Reload",
  },
  intercepted: {
    icon: CloudOff,
    short: "Offline",
    title: "Something else is answering for the library",
    advice: "On public Wi-Fi, open any web page to accept its terms, or try another network.",
  },
  unreachable: {
    ...REFUSED,
    title: "Your changes are not getting through",
    advice: `The connection may be too weak. ${KEEPS_TRYING}`,
  },
  "storage-full": {
    icon: HardDrive,
    short: "Storage is full",
    title: "This device is out of space",
    advice: "It cannot keep what the library sends. Free some space, and syncing goes on by itself.",
  },
  "device-error": { ...REFUSED, icon: HardDrive, title: "This device cannot keep what the library sends" },
  "too-many-requests": BUSY,
  "too-many-polls": BUSY,
  unavailable: UNWELL,
  "http-error": UNWELL,
  "no-progress": UNWELL,
};

export function wordingOf({ code }: SyncError): Wording {
  return BY_CODE[code] ?? REFUSED;
}

export function SyncErrorNotice({ error }: { error: SyncError }): ReactElement {
  const client = useClient();
  const { waiting, filesWaiting = 0 } = useSyncStatus();
  const { icon, title, advice, reload } = wordingOf(error);
  const action = reload ? (
    <Button small variant="primary" onClick={() => location.reload()}>
      {reload}
    </Button>
  ) : (
    <Button small icon={RefreshCw} onClick={() => client.sync()}>
      Try now
    </Button>
  );
  return (
    <Notice tone="warn" icon={icon} title={title} actions={action}>
      {advice} {waiting + filesWaiting > 0 && "Your changes are safe here."}
      {!reload && (
        <small className="sync-error-details">
          Details: {error.reason} ({error.code})
        </small>
      )}
    </Notice>
  );
}

/** Shown on every screen, since waiting does not help. The changes screen explains the other errors. */
export function ReloadNotice(): ReactElement | null {
  const { syncError, storageError } = useSyncStatus();
  if (!syncError || storageError || !wordingOf(syncError).reload) return null;
  return <SyncErrorNotice error={syncError} />;
}
