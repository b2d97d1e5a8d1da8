import { useState } from "react";
import { useDraft } from "../../ui/index.ts";

type Faults<Name extends string> = Partial<Record<Name, string>>;

interface Edits<Name extends string> {
  /** Only the fields that differ from what was saved when they were typed in. */
  changed: Partial<Record<Name, string>>;
  values: Record<Name, string>;
  field(name: Name): { name: Name; value: string; error: string | undefined; onChange(value: string): void };
  /** Shows the faults beside their fields, and says whether there were any. */
  refuse(faults: Faults<Name>): boolean;
  discard(): void;
}

/** A form over a record. Fields that are left alone go on following it, so another's edit is not undone. */
export function useEdits<Name extends string>(draftKey: string, saved: Record<Name, string>): Edits<Name> {
  const [draft, setDraft] = useDraft<Partial<Record<Name, string>>>(draftKey);
  const [faults, setFaults] = useState<Faults<Name>>({});
  const changed: Partial<Record<Name, string>> = draft ?? {};
  const values = { ...saved, ...changed };
  return {
    changed,
    values,
    field: (name) => ({
      name,
      value: values[name],
      error: faults[name],
      onChange(value) {
        const next = { ...changed, [name]: value };
        if (value === saved[name]) delete next[name];
        setDraft(next);
        setFaults({ ...faults, [name]: undefined });
      },
    }),
    refuse(found) {
      setFaults(found);
      const first = Object.keys(saved).find((name) => found[name as Name]);
      if (first) document.querySelector<HTMLElement>(`dialog [name="${first}"]`)?.focus();
      return first !== undefined;
    },
    discard: () => setDraft(undefined),
  };
}

/** The first thing that a schema found wrong with each field. */
export function faultsOf(
  issues: readonly { path?: readonly { key: unknown }[]; message: string }[] = [],
): Faults<string> {
  return Object.fromEntries(issues.toReversed().map(({ path, message }) => [path?.[0]?.key, message]));
}
