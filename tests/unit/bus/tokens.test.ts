// These have no Web Locks, as on plain HTTP. tests/browser/recipes.spec.ts has a worker and tabs that share one.
import "fake-indexeddb/auto";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { bearerTokens } from "../../../web/bus/tokens/index.ts";

/** The access token of each request. The server accepts those that start with "good". */
let sent: string[];

beforeEach(() => {
  sent = [];
  vi.stubGlobal("indexedDB", new IDBFactory());
  vi.stubGlobal("navigator", {});
  vi.stubGlobal("fetch", async (_, { headers }) => {
    sent.push(headers.get("authorization")?.replace("Bearer ", "") ?? "none");
    return new Response(null, { status: sent.at(-1).startsWith("good") ? 200 : 401 });
  });
  return () => vi.unstubAllGlobals();
});

async function signedIn(refresh) {
  const tokens = bearerTokens({ refresh });
  await tokens.set({ access: "old", refresh: "r1" });
  return { ...tokens, status: async () => (await tokens.fetch("/")).status };
}

test("requests that are refused together share one refresh", async () => {
  const refresh = vi.fn(async () => ({ access: "good", refresh: "r2" }));
  const { status } = await signedIn(refresh);
  expect(await Promise.all([status(), status(), status()])).toEqual([200, 200, 200]);
  expect(refresh.mock.calls.map(([tokens]) => tokens)).toEqual([{ access: "old", refresh: "r1" }]);
});

test("a request is made twice at most, and a refresh token that is not repeated is kept", async () => {
  const refresh = vi.fn(async () => ({ access: "old" }));
  const { status } = await signedIn(refresh);
  expect([await status(), await status(), sent.length]).toEqual([401, 401, 4]);
  expect(refresh.mock.calls.map(([tokens]) => tokens.refresh)).toEqual(["r1", "r1"]);
});

test("a refresh that throws or gives no token keeps the tokens, and one that gives null ends the sign-in", async () => {
  const refresh = vi.fn().mockRejectedValueOnce(new Error("Down.")).mockResolvedValueOnce({ token: "good" });
  const { status } = await signedIn(refresh.mockResolvedValueOnce(null));
  await expect(status()).rejects.toThrow("Down.");
  await expect(status()).rejects.toThrow("Tokens must be { access, refresh }");
  expect([await status(), await status(), sent]).toEqual([401, 401, ["old", "old", "old", "none"]]);
});

test("a sign-in during a refresh stands, and the last user's request is not made again under it", async () => {
  const tokens = await signedIn(async () => {
    await tokens.set({ access: "good for ben" });
    return { access: "good for ann" };
  });
  expect([await tokens.status(), await tokens.status(), sent]).toEqual([401, 200, ["old", "good for ben"]]);
});

test("a refresh that hangs gives up its turn after 30 s", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  const hang = () => new Promise(() => queueMicrotask(() => vi.advanceTimersByTime(30_000)));
  const refresh = vi.fn().mockImplementationOnce(hang).mockResolvedValue({ access: "good" });
  const { status } = await signedIn(refresh);
  await expect(status()).rejects.toThrow("took too long");
  expect([refresh.mock.calls[0][1].signal.aborted, await status()]).toEqual([true, 200]);
});

test("a refresh that succeeds after its turn is kept, since the old token has been spent", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  let finish: (tokens: object) => void;
  const slow = () =>
    new Promise((resolve) => {
      finish = resolve;
      queueMicrotask(() => vi.advanceTimersByTime(30_000));
    });
  const { status } = await signedIn(vi.fn().mockImplementationOnce(slow).mockResolvedValue(null));
  await expect(status()).rejects.toThrow("took too long");
  finish({ access: "good", refresh: "r2" });
  expect(await status()).toBe(200);
});

test("tokens of another name are kept apart", async () => {
  await signedIn(async () => null);
  await bearerTokens({ refresh: async () => null, name: "billing" }).fetch("/");
  expect(sent).toEqual(["none"]);
});
