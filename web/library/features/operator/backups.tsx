import { Download } from "lucide-react";
import type { ReactElement } from "react";
import { BACKUP_PATH, type BackupStatus } from "../../../../shared/library/operator.ts";
import { ago, Button, List, Notice, Row, Section, toast, useNow } from "../../ui/index.ts";
import { useAttempt } from "../accounts/use-attempt.ts";

/** Long enough for the browser to have started saving. */
const KEEP_DOWNLOAD_MS = 60_000;
const NOT_WHOLE =
  "The backup did not arrive whole, so nothing was saved. Check the connection, and try again.";

/** Saves the file only once all of it is here. A plain link would save an error, or half a backup. */
async function downloadBackup(): Promise<void> {
  const response = await fetch(BACKUP_PATH, { method: "POST" }).catch(() => undefined);
  const name = response?.headers.get("content-disposition")?.match(/filename="(.+)"/)?.[1];
  if (!response?.ok || !name) {
    const answer = await response?.json().catch(() => undefined);
    throw new Error(answer?.error?.reason ?? NOT_WHOLE);
  }
  const file = await response.blob().catch(() => undefined);
  if (!file) throw new Error(NOT_WHOLE);
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_DOWNLOAD_MS);
  toast("The backup is downloaded. Keep it somewhere safe.");
}

function describeDaily({ keeps, last }: BackupStatus, now: number): string {
  if (keeps === 0) return "Switched off on this server.";
  const kept = `The server keeps ${keeps === 1 ? "the latest" : `the last ${keeps}`}, on its own disk.`;
  if (!last) return `None has been made yet. ${kept}`;
  const megabytes = Math.max(0.1, last.bytes / 1e6).toLocaleString("en", { maximumFractionDigits: 1 });
  return `Last made ${ago(last.at, now)} (${megabytes} MB). ${kept}`;
}

export function BackupSection({ status }: { status: BackupStatus }): ReactElement {
  const attempt = useAttempt();
  return (
    <Section title="Backups">
      <List label="Backups">
        <Row title="Every day" detail={describeDaily(status, useNow())} />
        <Row
          title="A copy to keep elsewhere"
          detail={
            status.downloadable
              ? "The whole library as it is now. It holds everyone's details, their password hashes and the server's secret keys, unencrypted, so keep it as safe as the server."
              : "A real library's librarian can download one here. A demo gives none out, since it would hold its visitors' password hashes."
          }
        >
          {status.downloadable && (
            <Button small icon={Download} busy={attempt.busy} onClick={() => attempt.run(downloadBackup)}>
              Download a backup
            </Button>
          )}
        </Row>
      </List>
      {attempt.error && <Notice tone="bad">{attempt.error}</Notice>}
    </Section>
  );
}
