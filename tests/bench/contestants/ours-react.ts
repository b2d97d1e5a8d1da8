import { createElement, type ReactNode } from "react";
import { createRoot } from "react-dom/client";
import { BusProvider, useCommand, useQuery, useSyncStatus } from "../../../web/bus/react/index.ts";
import { AddNote, Notes, Other } from "../apps/notes.ts";
import { client, openBus } from "./bus-contestant.ts";
import { enter } from "./contestant.ts";
import { firstValue } from "./first-value.ts";

function Screen(): ReactNode {
  const { data } = useQuery(Notes());
  const { waiting } = useSyncStatus();
  const { status } = useCommand(AddNote);
  return createElement("p", null, `${waiting} waiting, ${status}: ${data?.at(-1)?.id}`);
}

enter(async () => {
  createRoot(document.body.appendChild(document.createElement("div"))).render(
    createElement(BusProvider, { client }, createElement(Screen)),
  );
  return {
    ...(await openBus()),
    async fillCache(responses: number) {
      for (let first = 0; first < responses; first += 100) {
        const asked = Array.from({ length: 100 }, (_, index) => client.query(Other(first + index)));
        await Promise.all(asked.map((live) => firstValue(live, ({ data }) => data)));
      }
    },
  };
});
