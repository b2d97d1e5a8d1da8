import { type ReactElement, useId } from "react";
import type { CopyState } from "../../../../shared/library/copies.ts";
import { COPY_STATE_WORDING } from "./copy-states.ts";

const IN_CIRCULATION = {
  label: "Back in circulation",
  phrase: "back in circulation",
  hint: "Found, or fit to lend again.",
};

export const wordingOf = (state: CopyState | null): typeof IN_CIRCULATION =>
  state ? COPY_STATE_WORDING[state] : IN_CIRCULATION;

interface StateChoiceProps {
  states: readonly (CopyState | null)[];
  /** `undefined` until one is chosen. */
  value: CopyState | null | undefined;
  onChange(state: CopyState | null): void;
}

export function StateChoice({ states, value, onChange }: StateChoiceProps): ReactElement {
  const name = useId();
  return (
    <fieldset className="field state-choice">
      <legend className="visually-hidden">This copy is</legend>
      {states.map((state) => (
        <label key={state} className="checkbox">
          <input
            type="radio"
            name={name}
            required
            checked={state === value}
            onChange={() => onChange(state)}
          />
          <span>
            {wordingOf(state).label} <span className="field-hint">{wordingOf(state).hint}</span>
          </span>
        </label>
      ))}
    </fieldset>
  );
}
