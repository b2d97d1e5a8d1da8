import { Bell, BellOff, Share } from "lucide-react";
import { type ReactElement, useEffect, useState } from "react";
import { PUSH_ROUTES } from "../../../../shared/library/push-routes.ts";
import { useClient, useSyncStatus } from "../../../bus/react/index.ts";
import { Button, Notice, Section } from "../../ui/index.ts";
import { CallError, call } from "../accounts/call.ts";
import { useAttempt } from "../accounts/use-attempt.ts";
import { isInIosBrowser } from "../updates/home-screen.tsx";
import { workerMissing } from "../updates/register-worker.ts";
import { followUser, switchOff, switchOn } from "./device.ts";
import { readChoice } from "./subscription.ts";

const LEAD = "Hear when a book is ready to collect or due back, or a change of yours is not accepted.";
const NOT_ALLOWED = "Notifications stay off until you allow them when the browser asks.";
const WHY_NO_WORKER = {
  insecure: "This library cannot send notifications, since its address does not start with https://.",
  refused:
    "Notifications cannot be turned on here. This may be a private window, or this device may not trust the library's certificate.",
};

/** `undefined` until it is known. The key is `null` where the library sends no notifications. */
function usePublicKey(): string | null | undefined {
  const { connection } = useSyncStatus();
  const [publicKey, setPublicKey] = useState<string | null>();
  useEffect(() => {
    if (connection !== "online" || publicKey !== undefined) return;
    call(PUSH_ROUTES.check, {}).then(
      (standing) => setPublicKey(standing.publicKey),
      // Pressing the button asks again, and says what is wrong.
      () => {},
    );
  }, [connection, publicKey]);
  return publicKey;
}

function Switch(): ReactElement | null {
  const client = useClient();
  const { user } = useSyncStatus();
  const knownKey = usePublicKey();
  const attempt = useAttempt();
  const [state, setState] = useState<"on" | "off" | "blocked">();
  /** Why a subscription that was lost could not be made again. */
  const [lapse, setLapse] = useState<string>();

  async function look(): Promise<void> {
    const isChosen = (await readChoice().catch(() => undefined))?.user === user;
    if (Notification.permission === "denied") setState("blocked");
    else setState(isChosen && Notification.permission === "granted" ? "on" : "off");
  }
  // The permission may be changed in the browser's settings, and the choice in another tab.
  useEffect(() => {
    void look();
    addEventListener("focus", look);
    return () => removeEventListener("focus", look);
  });
  useEffect(() => {
    followUser(client).catch((error: Error) => {
      const willPass = error instanceof CallError && ["unreachable", "signed-out"].includes(error.code);
      if (!willPass) setLapse(error.message);
    });
  }, [client]);

  async function turnOn(): Promise<void> {
    // Safari asks only in direct answer to a press, so nothing is awaited before this.
    if ((await Notification.requestPermission()) !== "granted") throw new Error(NOT_ALLOWED);
    const { publicKey } = await call(PUSH_ROUTES.check, {});
    if (!publicKey) throw new Error("This library sends no notifications.");
    if (user) await switchOn(client, { user, publicKey });
    setLapse(undefined);
  }

  if (knownKey === null) return <Notice icon={BellOff}>This demo sends no notifications.</Notice>;
  if (state === undefined) return null;
  if (state === "blocked") {
    return (
      <Notice tone="warn" icon={BellOff} title="Notifications are blocked">
        Allow them for this app in the settings of your browser or phone, then come back here.
      </Notice>
    );
  }
  const isOn = state === "on" && !lapse;
  const error = attempt.error ?? lapse;
  return (
    <>
      <div className="cluster">
        <Button
          icon={isOn ? BellOff : Bell}
          busy={attempt.busy}
          onClick={() => attempt.run(() => (isOn ? switchOff() : turnOn()).finally(look))}
        >
          {isOn ? "Turn off notifications" : "Turn on notifications"}
        </Button>
        <p className="small muted" aria-live="polite">
          {isOn ? "On for this device, until you sign out. None are sent at night." : "Off for this device."}
        </p>
      </div>
      {error && <Notice tone="bad">{error}</Notice>}
    </>
  );
}

function Offer(): ReactElement {
  const missing = workerMissing.useValue();
  // Ahead of the advice to install, which would not help.
  if (missing) return <Notice icon={BellOff}>{WHY_NO_WORKER[missing]}</Notice>;
  if (isInIosBrowser()) {
    return (
      <Notice icon={Share} title="Install the app to get notifications">
        An iPhone or iPad shows them only for an installed app. Tap Share, then Add to Home Screen, and sign
        in there.
      </Notice>
    );
  }
  if (!("PushManager" in window && "Notification" in window)) {
    return <Notice icon={BellOff}>This browser cannot show notifications.</Notice>;
  }
  return <Switch />;
}

export function PushSwitch(): ReactElement {
  return (
    <Section title="Notifications" lead={LEAD}>
      <Offer />
    </Section>
  );
}
