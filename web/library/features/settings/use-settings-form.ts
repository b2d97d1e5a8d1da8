import { useState } from "react";
import * as v from "valibot";
import { ChangeSettings, Settings } from "../../../../shared/library/settings.ts";
import { toast, useDraft, useSend } from "../../ui/index.ts";
import { type ClosedWeekdays, useClosedWeekdays } from "./use-closed-weekdays.ts";

/** Numbers stay text while they are typed. */
type Typed = { [Name in keyof Settings]: Settings[Name] extends number ? string : Settings[Name] };

interface SettingsForm {
  changed: number;
  weekdays: ClosedWeekdays;
  field<Name extends keyof Typed>(
    name: Name,
  ): { name: Name; value: Typed[Name]; error: string | undefined; onChange(value: Typed[Name]): void };
  save(): Promise<void>;
  discard(): void;
}

/**
 * Holds only the fields that this librarian has touched. The others keep following the library, and
 * are not sent, so another librarian's edit is neither hidden nor undone.
 */
export function useSettingsForm(settings: Settings): SettingsForm {
  const send = useSend();
  const [draft = {}, setDraft] = useDraft<Partial<Typed>>("settings");
  const weekdays = useClosedWeekdays(settings);
  const changed = Object.keys(draft).length + weekdays.commands.length;
  const [errors, setErrors] = useState<Partial<Record<string, string>>>({});
  const saved = <Name extends keyof Typed>(name: Name): Typed[Name] =>
    (typeof settings[name] === "number" ? String(settings[name]) : settings[name]) as Typed[Name];

  const discard = (): void => {
    setDraft(undefined);
    weekdays.discard();
    setErrors({});
  };

  const save = async (): Promise<void> => {
    const entries = Object.entries(draft).map(([name, value]) => [
      name,
      typeof settings[name as keyof Settings] === "number" ? Number(value || Number.NaN) : value,
    ]);
    if (changed === 0) return toast("There is nothing new to save.");
    if (weekdays.fault) return document.getElementsByName("closedWeekdays")[0]?.focus();
    const parsed = v.safeParse(v.partial(Settings), Object.fromEntries(entries));
    if (parsed.success) {
      const others = entries.length > 0 ? [ChangeSettings({ changes: parsed.output })] : [];
      if (await send(...others, ...weekdays.commands)) discard();
      return;
    }
    const faults = parsed.issues.map(({ path, message }) => [String(path?.[0].key), message] as const);
    setErrors(Object.fromEntries(faults));
    document.getElementsByName(faults[0]?.[0] ?? "")[0]?.focus();
  };

  return {
    changed,
    weekdays,
    field: (name) => ({
      name,
      value: (draft[name] ?? saved(name)) as Typed[typeof name],
      error: errors[name],
      onChange(value) {
        const { [name]: _, ...others } = draft;
        const same = String(value) === String(saved(name));
        setDraft(same ? (others as Partial<Typed>) : { ...draft, [name]: value });
        setErrors({ ...errors, [name]: undefined });
      },
    }),
    save,
    discard,
  };
}
