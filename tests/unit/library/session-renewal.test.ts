import { sql } from "kysely";
import { expect, onTestFinished, test, vi } from "vitest";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import { onEachDatabase } from "../../support/database.ts";
import { openNode } from "./http-library.ts";

const DAY = 86_400_000;

function controlClocks() {
  vi.useFakeTimers({ toFake: ["Date", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
}

onEachDatabase((fresh, kind) => {
  test("a tab that only polls stays signed in for 182 days, and one that is never used does not", async () => {
    controlClocks();
    const node = await openNode(await fresh());
    const [tab, unused] = [await node.demoUser("member"), await node.demoUser("member")];
    let cookieExpiresAt = Date.now() + 180 * DAY;

    for (let day = 14; day <= 182; day += 14) {
      vi.advanceTimersByTime(14 * DAY);
      const { status, headers } = await tab.bus("poll");
      expect({ day, status }).toEqual({ day, status: 200 });
      const maxAge = /Max-Age=(\d+)/.exec(headers.get("set-cookie") ?? "")?.[1];
      if (maxAge) cookieExpiresAt = Date.now() + Number(maxAge) * 1000;
      expect((await tab.bus("poll")).headers.getSetCookie(), "once a day is enough").toEqual([]);
    }
    expect(cookieExpiresAt).toBe(Date.now() + 180 * DAY);
    expect((await unused.bus("poll")).status).toBe(401);
  });

  test("a renewal that fails is reported and costs the poll nothing, and none revives an ended session", async () => {
    controlClocks();
    const node = await openNode(await fresh());
    const tab = await node.demoUser("member");
    const refuseRenewals = {
      SQLite: "create trigger no before update on auth_sessions begin select raise(abort, 'no'); end",
      PostgreSQL: "alter table auth_sessions add check (false) not valid",
    }[kind];
    await sql.raw(refuseRenewals).execute(node.db);
    vi.advanceTimersByTime(2 * DAY);
    expect([(await tab.bus("poll")).status, (await tab.bus("poll")).status]).toEqual([200, 200]);
    expect(node.errors.splice(0)).toHaveLength(1);

    await node.visitor(tab).succeed(ACCOUNT_ROUTES.signOut, {});
    const { status, headers } = await tab.bus("poll");
    expect([status, headers.getSetCookie()]).toEqual([401, []]);
  });
});
