import { useCommand, useRow } from "alexandria-bus/react";
import type { ReactNode } from "react";
import { JoinTeam, Members, TEAMS } from "../shared/messages.ts";

export function Team({ user }: { user: string }): ReactNode {
  const { row: member, predicted, complete } = useRow(Members, user);
  const join = useCommand(JoinTeam);
  const current = member?.team ?? TEAMS[0];

  if (!complete) return null;
  return (
    <header>
      <div>
        <h2>Team {current}</h2>
        <small>{predicted ? "Waiting for the server." : "Only its findings are on this device."}</small>
      </div>
      {TEAMS.filter((team) => team !== current).map((team) => (
        <button key={team} type="button" onClick={() => join.send({ team })}>
          Move to {team}
        </button>
      ))}
    </header>
  );
}
