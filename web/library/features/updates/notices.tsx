import { Sparkles } from "lucide-react";
import { type ReactElement, useState } from "react";
import { Button, Notice, useDraft } from "../../ui/index.ts";
import { update, workerMissing } from "./register-worker.ts";

export function UpdateOffer(): ReactElement | null {
  const offered = update.useValue();
  const [updating, setUpdating] = useState(false);
  const [putOff, setPutOff] = useState<ServiceWorker>();
  if (!offered || offered.worker === putOff) return null;
  const start = (): void => {
    setUpdating(true);
    offered.apply();
  };
  return (
    <Notice
      icon={Sparkles}
      title="A new version is ready"
      actions={
        <>
          <Button small variant="primary" busy={updating} onClick={start}>
            Update now
          </Button>
          <Button small variant="quiet" onClick={() => setPutOff(offered.worker)}>
            Later
          </Button>
        </>
      }
    >
      Your waiting changes and photos, and what you have typed, are kept.
    </Notice>
  );
}

const WHY = {
  insecure: "This address is not a secure (https) one",
  refused: "This browser does not let the app be stored",
};

export function NoWorkerNotice(): ReactElement | null {
  const why = workerMissing.useValue();
  const [read, setRead] = useDraft<true>("no-worker-notice");
  if (!why || read) return null;
  return (
    <Notice
      tone="neutral"
      title="Keep this tab open when you go offline"
      actions={
        <Button small onClick={() => setRead(true)}>
          Got it
        </Button>
      }
    >
      {WHY[why]}, so the app cannot be installed, opened without a connection, or send changes once it is
      closed. Your changes are still kept on this device.
    </Notice>
  );
}
