import type { ReactElement } from "react";
import type { Copy } from "../../../../shared/library/copies.ts";
import { Badge } from "../../ui/index.ts";
import { COPY_STATE_WORDING } from "../catalogue/copy-states.ts";

/** Nothing, for a copy that is in circulation. */
export function StateBadge({ copy }: { copy: Copy | undefined }): ReactElement | null {
  if (!copy?.state) return null;
  const { tone, label } = COPY_STATE_WORDING[copy.state];
  return <Badge tone={tone}>{label}</Badge>;
}
