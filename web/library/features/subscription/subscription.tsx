import type { ReactElement } from "react";
import { SubscriptionDetails } from "../../../../shared/library/subscription.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { Facts, formatCost, Loaded, plural, Section } from "../../ui/index.ts";
import { useSettings } from "../viewer.ts";
import { AddressCard } from "./address-card.tsx";

export function Subscription(): ReactElement {
  const state = useQuery(SubscriptionDetails());
  const { data } = state;
  const usualDays = useSettings()?.loanDays;
  const loanDays = data?.plan.loanDays ?? usualDays;
  return (
    <>
      <Section title="Subscription">
        <Loaded state={state} what="your subscription" rows={1}>
          {({ plan, currency }) => (
            <div className="card">
              <Facts
                facts={{
                  Plan: plan.name,
                  "At a time": plural(plan.booksAllowed, "book"),
                  ...(loanDays && { "Loan period": plural(loanDays, "day") }),
                  "Monthly cost": formatCost(plan.monthlyCost, currency),
                }}
              />
            </div>
          )}
        </Loaded>
      </Section>
      {data && <AddressCard confirmed={data.address} pending={data.pendingAddress} />}
    </>
  );
}
