import "./account.css";
import { Download, KeyRound, MonitorDown } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import { ACCOUNT_ROUTES } from "../../../../shared/library/accounts.ts";
import { MyAccount, type OwnAccount } from "../../../../shared/library/members.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { Button, Loaded, Notice, Page, Section } from "../../ui/index.ts";
import { useLazy } from "../../ui/use-lazy.ts";
import { EmailReminders } from "../email/email-reminders.tsx";
import { Subscription } from "../subscription/subscription.tsx";
import { install } from "../updates/install.ts";
import { useSettings } from "../viewer.ts";
import { call } from "./call.ts";
import { OwnStanding } from "./own-standing.tsx";
import { SignOutButton } from "./sign-out-button.tsx";
import { useAttempt } from "./use-attempt.ts";

async function downloadOwnData(memberId: string): Promise<void> {
  const data = await call(ACCOUNT_ROUTES.exportMember, { memberId });
  const href = URL.createObjectURL(new Blob([JSON.stringify(data, null, 2)], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: "my-library-data.json" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const loadBars = (): Promise<typeof import("../labels/bars.tsx")> => import("../labels/bars.tsx");

/** With it, the member's phone is their card at the desk. The number below serves where it cannot load. */
function CardBarcode({ card }: { card: string }): ReactElement {
  const { module } = useLazy(loadBars);
  return <div className="library-card-barcode">{module && <module.Bars code={card} />}</div>;
}

const loadPasswordDialog = (): Promise<typeof import("./password-dialog.tsx")> =>
  import("./password-dialog.tsx");

/** Changing a password needs the network anyway, so its form is fetched only then. */
function ChangePassword({ onClose }: { onClose(): void }): ReactNode {
  const { module, error } = useLazy(loadPasswordDialog);
  if (error) return <Notice tone="bad">Changing your password needs a connection.</Notice>;
  return module && <module.PasswordDialog onClose={onClose} />;
}

const loadPushSwitch = (): Promise<typeof import("../push/push-switch.tsx")> =>
  import("../push/push-switch.tsx");

function Notifications(): ReactNode {
  const { module } = useLazy(loadPushSwitch);
  return module && <module.PushSwitch />;
}

function howToSignIn({ card, signsInAs = card }: OwnAccount): string {
  return `You sign in with ${signsInAs === card ? "" : `${signsInAs} or `}your card number, ${card}.`;
}

export default function AccountScreen(): ReactElement {
  const account = useQuery(MyAccount());
  const library = useSettings()?.name;
  const installApp = install.useValue();
  const download = useAttempt();
  const [changingPassword, setChangingPassword] = useState(false);
  const id = account.data?.id;
  return (
    <Page title="Account" actions={<SignOutButton />}>
      <Loaded state={account} what="your card" rows={2}>
        {({ name, email, card, role, group }) => (
          <div className="library-card">
            <p className="library-card-line">
              <span data-library={library} />
              <img src="/icon.svg" alt="" />
            </p>
            <div>
              <p className="library-card-name">{name}</p>
              <p className="small">{email}</p>
            </div>
            <CardBarcode card={card} />
            <p className="library-card-line">
              <span>Card {card}</span>
              <span>{(role === "member" && group) || role}</span>
            </p>
          </div>
        )}
      </Loaded>
      {account.data && <OwnStanding account={account.data} />}
      <Notifications />
      <EmailReminders />
      <Subscription />
      <Section title="Sign-in and data" lead={account.data && howToSignIn(account.data)}>
        <div className="cluster">
          <Button icon={KeyRound} onClick={() => setChangingPassword(true)}>
            Change password
          </Button>
          {id && (
            <Button
              icon={Download}
              busy={download.busy}
              onClick={() => download.run(() => downloadOwnData(id))}
            >
              Download my data
            </Button>
          )}
          {installApp && (
            <Button icon={MonitorDown} onClick={installApp}>
              Install the app
            </Button>
          )}
        </div>
        {download.error && <Notice tone="bad">{download.error}</Notice>}
      </Section>
      {changingPassword && <ChangePassword onClose={() => setChangingPassword(false)} />}
    </Page>
  );
}
