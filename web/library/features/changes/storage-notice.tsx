import type { ReactElement } from "react";
import { useSyncStatus } from "../../../bus/react/index.ts";
import { Notice } from "../../ui/index.ts";

export function StorageNotice(): ReactElement | null {
  const { storageError } = useSyncStatus();
  if (!storageError) return null;
  return (
    <Notice tone="bad" title="Nothing can be saved on this device">
      Free some space, or let this site store data, then reload. The browser says: {storageError}
    </Notice>
  );
}
