import { useLayoutEffect, useMemo, useState } from "react";
import type { FileState, Live } from "../client/types.ts";
import { useLive } from "./hooks.ts";
import { useClient } from "./provider.ts";

export interface ShownFile extends FileState {
  /** For `src` or `href`, while there is a `blob`. It is revoked when the component no longer shows the file. */
  readonly url: string | undefined;
}

const MISSING: FileState = { status: "missing", progress: 0, blob: undefined };
const NO_FILE: Live<FileState> = { get: () => MISSING, subscribe: () => () => {} };

/**
 * Downloads a file, or takes it from the device. With no id, it is `missing`.
 *
 * @example
 * const { url, status } = useFile(job.photo);
 * return url ? <img src={url} alt="The damage" /> : <p>{status}</p>;
 */
export function useFile(id: string | null | undefined): ShownFile {
  const client = useClient();
  const state = useLive(id ? client.file(id) : NO_FILE);
  const { blob } = state;
  const [made, setMade] = useState<{ blob: Blob; url: string }>();
  // Before the browser paints, so that no frame has the blob without its URL.
  useLayoutEffect(() => {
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
