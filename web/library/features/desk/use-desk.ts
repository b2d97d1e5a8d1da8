import { useRef } from "react";
import * as v from "valibot";
import { dayAt } from "../../../../shared/library/calendar.ts";
import { Barcode } from "../../../../shared/library/fields.ts";
import { withoutFrame } from "../../../../shared/library/framing.ts";
import { newId } from "../../../../shared/library/identifiers.ts";
import { useClient } from "../../../bus/react/index.ts";
import { useDraft, useNow } from "../../ui/index.ts";
import { decide } from "../loans/decide.ts";
import type { Intent, Result } from "../loans/intent.ts";
import { signal } from "../scanning/signal.ts";
import { findBarcode, findCard, type Records } from "../staff/records.ts";
import { latestRecords } from "../staff/use-records.tsx";
import { dayInForce } from "./chosen-day.ts";
import { chosenDayStore } from "./chosen-day-store.ts";
import {
  CLEAR_DESK,
  type DeskState,
  IDLE_MS,
  inMode,
  isOpen,
  type Mode,
  withoutMember,
  withResult,
} from "./desk-state.ts";

export interface Desk extends DeskState {
  /** `instead` is given a code that is no card and no barcode, and says whether it has dealt with it. */
  scan(code: string, instead?: (records: Records) => boolean): void;
  act(intent: Intent): void;
  serve(memberId: string): void;
  setMode(mode: Mode): void;
  finish(): void;
  dismiss(resultId: string): void;
}

function asOfNow(state: DeskState, now: number): DeskState {
  return now - state.usedAt > IDLE_MS ? withoutMember(state) : state;
}

export function useDesk(): Desk {
  const client = useClient();
  const [state = CLEAR_DESK, store] = useDraft<DeskState>("desk");
  const latest = useRef(state);
  const turn = useRef(Promise.resolve());

  const current = (): DeskState => asOfNow(latest.current, Date.now());
  const update = (next: DeskState): void => {
    latest.current = { ...next, usedAt: Date.now() };
    store(latest.current);
  };

  /** One at a time and in order, so that each scan sees what the last one did. */
  const inTurn = (step: (records: Records) => unknown): void => {
    const { user } = client.status.get();
    const take = async (): Promise<void> => {
      const records = await latestRecords(client);
      if (client.status.get().user === user) await step(records);
    };
    turn.current = turn.current.then(take).catch(reportError);
  };

  const carryOut = async (intent: Intent): Promise<void> => {
    const records = await latestRecords(client);
    const now = Date.now();
    const chosenDay = dayInForce(
      chosenDayStore.get(),
      dayAt(now, records.settings.timeZone),
      records.settings,
    );
    const { commands, ...decided } = decide(intent, records, now, chosenDay);
    let result: Result = { ...decided, barcode: intent.barcode };
    try {
      if (commands) await client.send(...commands);
    } catch (error) {
      const text = `Not saved. ${(error as Error).message}`;
      result = { ...result, kind: "question", text, offers: [{ label: "Try again", intent }] };
    }
    const staysOffShelf = result.offers.some((offer) => offer.intent.to === "put-back");
    if (isOpen(result) || result.kind === "unchanged" || staysOffShelf) signal("look");
    update(withResult(current(), { ...result, id: newId() }));
  };

  const serve = async (memberId: string): Promise<void> => {
    const waiting = current().results.filter(({ kind }) => kind === "needs-member");
    update({
      ...current(),
      mode: current().mode === "renew" ? "renew" : "lend",
      memberId,
      latestId: undefined,
    });
    for (const { barcode } of waiting.toReversed()) await carryOut({ to: "lend", barcode, memberId });
  };

  return {
    ...asOfNow(state, useNow()),
    scan: (code, instead) =>
      inTurn((records) => {
        const member = findCard(records, code);
        const barcode = findBarcode(records, code);
        if (member && !barcode) return serve(member.id);
        if (!barcode && (instead?.(records) || !v.is(Barcode, code))) return;
        return carryOut({
          to: current().mode,
          barcode: barcode ?? withoutFrame(code),
          memberId: current().memberId,
        });
      }),
    act: (intent) => inTurn(() => carryOut(intent)),
    serve: (memberId) => inTurn(() => serve(memberId)),
    setMode: (mode) => inTurn(() => update(inMode(current(), mode))),
    finish: () => inTurn(() => update(withoutMember(current()))),
    dismiss: (id) =>
      update({ ...current(), results: current().results.filter((result) => result.id !== id) }),
  };
}
