import { useEffect, useRef } from "react";
import { useLocation } from "wouter";
import { UpdateAddress } from "../../../../shared/library/subscription.ts";
import type { Change } from "../../../bus/client/index.ts";
import { useChanges } from "../../../bus/react/index.ts";
import { toast } from "../../ui/index.ts";
import { reasonFor, withFollowers } from "./followers.ts";

function isShownAt(location: string, change: Change): boolean {
  return (
    location === "/changes" || (location === "/account" && change.commands[0]?.name === UpdateAddress.name)
  );
}

/** Tells the user when a change that was waiting is turned down, as its prediction leaves the screen. */
export function RefusalToasts(): null {
  const changes = useChanges();
  const [location, navigate] = useLocation();
  const waited = useRef(new Set<string>());
  useEffect(() => {
    const refused = changes.findLast(
      (change) =>
        (change.status === "rejected" || change.status === "failed") &&
        withFollowers(change).some(({ id }) => waited.current.has(id)),
    );
    waited.current = new Set(changes.filter(({ status }) => status === "waiting").map(({ id }) => id));
    if (!refused || isShownAt(location, refused)) return;
    const why = refused.status === "rejected" ? reasonFor(refused) : "Something went wrong at the library.";
    toast(`Not accepted. ${why}`, {
      tone: "bad",
      action: { label: "Details", run: () => navigate("/changes") },
    });
  }, [changes, location, navigate]);
  return null;
}
