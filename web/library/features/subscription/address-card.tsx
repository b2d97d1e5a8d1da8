import { Check, Clock, Pencil } from "lucide-react";
import { type ReactElement, type ReactNode, useRef, useState } from "react";
import { type Address, UpdateAddress } from "../../../../shared/library/subscription.ts";
import { useClient, useCommand } from "../../../bus/react/index.ts";
import { countryName } from "../../ui/countries.ts";
import { Badge, Button, Notice, Section, toast, useDraft, useSend } from "../../ui/index.ts";
import { useSettings } from "../viewer.ts";
import { AddressForm } from "./address-form.tsx";

function AddressLines({ address, children }: { address: Address; children: ReactNode }): ReactElement {
  return (
    <div>
      {children}
      <p className="row-extra">{address.street}</p>
      <p>{`${address.city} ${address.postcode}`}</p>
      <p>{countryName(address.country)}</p>
    </div>
  );
}

interface AddressCardProps {
  confirmed: Address | null;
  pending: Address | undefined;
}

/**
 * An address is confirmed, being edited, awaiting confirmation or refused. Editing is this tab's
 * draft. The other three are read from the bus, so they are the same after a restart.
 */
export function AddressCard({ confirmed, pending }: AddressCardProps): ReactElement {
  const client = useClient();
  const send = useSend();
  const served = useSettings()?.countries ?? [];
  const { changes } = useCommand(UpdateAddress);
  const [draft, setDraft] = useDraft<Address>("address");
  const [opened, setOpened] = useState(false);
  const card = useRef<HTMLDivElement>(null);
  const refusals = changes.filter(({ status }) => status === "rejected" || status === "failed");
  const refused = pending ? undefined : refusals.at(-1);
  const editing = draft ?? refused?.input.address;
  const waiting = changes.findLast(({ status }) => status === "waiting");
  const report = (error: Error): void => toast(error.message, { tone: "bad" });

  const close = (): void => {
    card.current?.focus({ preventScroll: true });
    setDraft(undefined);
    setOpened(false);
    for (const { id } of refusals) client.dismiss(id).catch(report);
  };
  const open = (): void => {
    const [only = ""] = served.length === 1 ? served : [];
    setOpened(true);
    setDraft(confirmed ?? { street: "", city: "", postcode: "", country: only });
  };

  return (
    <Section title="Address">
      <div className="card stack" ref={card} tabIndex={-1}>
        <div className="columns" aria-live="polite">
          {confirmed ? (
            <AddressLines address={confirmed}>
              <Badge tone="good" icon={Check}>
                Confirmed
              </Badge>
            </AddressLines>
          ) : (
            !pending && <p className="muted">The library has no address for you yet.</p>
          )}
          {pending && (
            <AddressLines address={pending}>
              <Badge tone="warn" icon={Clock}>
                Awaiting confirmation
              </Badge>
            </AddressLines>
          )}
        </div>
        {refused && (
          <Notice tone="bad" title="The new address was refused">
            {refused.reason}
          </Notice>
        )}
        {editing ? (
          <AddressForm
            address={editing}
            served={served}
            atFault={refused?.code}
            opened={opened}
            onChange={setDraft}
            onCancel={close}
            onSave={async () => (await send(UpdateAddress({ address: editing }))) && close()}
          />
        ) : (
          <div className="cluster">
            {waiting ? (
              <Button
                onClick={() => client.cancel(waiting.id).then(() => setDraft(waiting.input.address), report)}
              >
                Withdraw and edit
              </Button>
            ) : (
              <Button icon={Pencil} onClick={open}>
                {confirmed ? "Change address" : "Add an address"}
              </Button>
            )}
          </div>
        )}
      </div>
    </Section>
  );
}
