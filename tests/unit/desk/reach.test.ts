import { expect, test } from "vitest";
import { reachOf } from "../../../web/library/features/holds/reach.ts";

test("email reaches a card holder only with an address, reminders on, and a library that sends it", () => {
  const holder = { hasAccount: false, email: "ann@example.org" };
  expect(reachOf(holder, true)).toBe("email");
  expect(reachOf(holder, false)).toBe("staff");
  expect(reachOf({ ...holder, remindersOff: true }, true)).toBe("staff");
  expect(reachOf({ ...holder, email: "" }, true)).toBe("staff");
  expect(reachOf({ ...holder, hasAccount: true }, false)).toBe("app");
});
