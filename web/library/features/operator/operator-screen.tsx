import "../staff/staff.css";
import "./operator.css";
import { CloudOff, Monitor, RefreshCw, Smartphone } from "lucide-react";
import type { ReactElement } from "react";
import type { Device, OperatorReport } from "../../../../shared/library/operator.ts";
import {
  ago,
  Badge,
  Button,
  EmptyState,
  List,
  Notice,
  Page,
  Row,
  Section,
  Skeleton,
  useNow,
} from "../../ui/index.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { BackupSection } from "./backups.tsx";
import { deviceName } from "./device-name.ts";
import { EmailSection } from "./email.tsx";
import { FailedRow } from "./error-queue.tsx";
import { LeftWorkSection } from "./left-work.tsx";
import { useReport } from "./use-report.ts";

const LONG_AWAY_MS = 7 * 86_400_000;

function DeviceRow({ device: { memberName, userAgent, lastSeenAt } }: { device: Device }): ReactElement {
  const now = useNow();
  return (
    <Row
      leading={/Mobile|Android/.test(userAgent) ? <Smartphone /> : <Monitor />}
      title={memberName}
      detail={deviceName(userAgent)}
      actions={
        <Badge tone={now - lastSeenAt > LONG_AWAY_MS ? "warn" : "neutral"}>{ago(lastSeenAt, now)}</Badge>
      }
    />
  );
}

function Report({ report, refresh }: { report: OperatorReport; refresh(): Promise<void> }): ReactElement {
  const { alerts, errors, devices, leftWork = [], backups, email } = report;
  const [errorPaging, devicePaging] = [usePaging("errors"), usePaging("devices")];
  return (
    <>
      <Section title="Alerts">
        {alerts.length === 0 && (
          <Notice tone="good">
            {leftWork.length > 0 || email?.undelivered.length
              ? "The server is working as it should."
              : "Nothing needs attention."}
          </Notice>
        )}
        {alerts.map(({ id, text, since }) => (
          <Notice key={id} tone="warn" title={text}>
            It began {ago(since)}, and goes by itself once the cause does.
          </Notice>
        ))}
      </Section>
      {leftWork.length > 0 && <LeftWorkSection work={leftWork} />}
      {backups && <BackupSection status={backups} />}
      {email && <EmailSection status={email} />}
      <Section title="Error queue" lead="Changes that reached the server but could not be carried out.">
        {errors.length === 0 ? (
          <Notice tone="good">The error queue is empty.</Notice>
        ) : (
          <List label="Error queue">
            {errors.slice(0, errorPaging.limit).map((work) => (
              <FailedRow key={work.id} work={work} onSettled={refresh} />
            ))}
          </List>
        )}
        <ShowMore paging={errorPaging} total={errors.length} />
      </Section>
      <Section title="Devices" lead="When each last synced. Work done on one since then is still only there.">
        {devices.length > 0 && (
          <List label="Devices">
            {devices.slice(0, devicePaging.limit).map((device) => (
              <DeviceRow key={`${device.id} ${device.memberName}`} device={device} />
            ))}
          </List>
        )}
        <ShowMore paging={devicePaging} total={devices.length} />
      </Section>
    </>
  );
}

export default function OperatorScreen(): ReactElement {
  const { report, error, refresh } = useReport();
  const again = (
    <Button small icon={RefreshCw} onClick={refresh}>
      Refresh
    </Button>
  );
  return (
    <Page title="Operations" actions={again}>
      {report && error && (
        <Notice tone="warn" icon={CloudOff} title={`As it was ${ago(report.at)}`}>
          {error}
        </Notice>
      )}
      {report && <Report report={report} refresh={refresh} />}
      {!report && error && (
        <EmptyState icon={CloudOff} title="This page shows the server itself">
          {error}
        </EmptyState>
      )}
      {!report && !error && <Skeleton />}
    </Page>
  );
}
