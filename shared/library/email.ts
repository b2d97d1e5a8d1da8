import * as v from "valibot";
import { command, predict, query } from "../bus/index.ts";

/** `address` is empty where the member's card has none. */
export const MyEmailReminders = query("MyEmailReminders", {
  response: v.object({ librarySendsEmail: v.boolean(), address: v.string(), wanted: v.boolean() }),
});

export const ChooseEmailReminders = command("ChooseEmailReminders", {
  input: v.object({ wanted: v.boolean() }),
  affects: ({ wanted }) => [predict(MyEmailReminders(), (mine) => ({ ...mine, wanted }))],
});
