import * as v from "valibot";
import { command, predict, query } from "../bus/index.ts";

/** `null` where the library sends no email. `address` is empty where the member's card has none. */
export const MyEmailReminders = query("MyEmailReminders", {
  response: v.nullable(v.object({ address: v.string(), wanted: v.boolean() })),
});

export const ChooseEmailReminders = command("ChooseEmailReminders", {
  input: v.object({ wanted: v.boolean() }),
  affects: ({ wanted }) => [predict(MyEmailReminders(), (mine) => mine && { ...mine, wanted })],
});
