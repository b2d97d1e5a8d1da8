import { useChanges, useClient } from "alexandria-bus/react";
import type { ReactNode } from "react";
import { ClaimFinding } from "../shared/messages.ts";

export function Problems(): ReactNode {
  const client = useClient();
  const refused = useChanges().filter(({ status }) => status === "rejected" || status === "failed");

  return refused.map(({ id, reason, followers }) => (
    <p key={id} role="alert">
      <span>
        {reason}
        {followers?.map(({ id, commands }) => (
          <small key={id}>
            {commands[0]?.name === ClaimFinding.name ? "Your claim" : "A later change"} was not saved either.
          </small>
        ))}
      </span>
      <button type="button" onClick={() => client.retry(id)}>
        Retry
      </button>
      <button type="button" onClick={() => client.dismiss(id)}>
        Dismiss
      </button>
    </p>
  ));
}
