import { useEffect, useLayoutEffect, useMemo, useState } from "react";
import { type FileId, NO_FILE, type ShownFile } from "../bindings/shown-file.ts";
import { isOnServer, MISSING_FILE, UNREAD_FILE } from "../client/unread.ts";
import { useLive } from "./hooks.ts";
import { useClient } from "./provider.ts";

/** A server runs no effect, but React 18 warns there of a layout effect. */
const useEffectBeforePaint = isOnServer() ? useEffect : useLayoutEffect;

/**
 * Downloads a file, or takes it from the device. With no id, it is `missing`.
 *
 * @example
 * const { url, status } = useFile(job.photo);
 * return url ? <img src={url} alt="The damage" /> : <p>{status}</p>;
 */
export function useFile(id: FileId): ShownFile {
  const client = useClient();
  const state = useLive(id ? client.file(id) : NO_FILE, id ? UNREAD_FILE : MISSING_FILE);
  const { blob } = state;
  const [made, setMade] = useState<{ blob: Blob; url: string }>();
  // Before the browser paints, so that no frame has the blob without its URL.
  useEffectBeforePaint(() => {
    if (!blob) return;
    const url = URL.createObjectURL(blob);
    setMade({ blob, url });
    return () => {
      URL.revokeObjectURL(url);
      setMade(undefined);
    };
  }, [blob]);
  const url = made?.blob === blob ? made?.url : undefined;
  return useMemo(() => ({ ...state, url }), [state, url]);
}
