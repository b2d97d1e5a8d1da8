import { useCommand, useView } from "alexandria-bus/react";
import type { ReactNode } from "react";
import { ClaimFinding, Findings } from "../shared/messages.ts";
import { Photo } from "./photo.tsx";

export function FindingList(): ReactNode {
  const { rows, complete, error } = useView(
    Findings,
    { compare: (a, b) => a.text.localeCompare(b.text) },
    [],
  );
  const claim = useCommand(ClaimFinding);

  return (
    <>
      {error && <p role="alert">{error.reason}</p>}
      {complete && rows.length === 0 && <p>Nothing has been found yet.</p>}
      <ul>
        {rows.map(({ id, number, text, photo, owner }) => (
          <li key={id}>
            <b>#{number ?? "…"}</b>
            <span>{text}</span>
            {owner ? (
              <small>Claimed by {owner}</small>
            ) : (
              <button type="button" onClick={() => claim.send({ id })}>
                Claim
              </button>
            )}
            {photo && <Photo id={photo} alt={`Photo: ${text}`} />}
          </li>
        ))}
      </ul>
    </>
  );
}
