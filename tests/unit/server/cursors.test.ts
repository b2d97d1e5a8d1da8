import fc from "fast-check";
import { expect, test } from "vitest";
import {
  decodeCollectionCursor,
  decodeStreamCursor,
  encodeResponseCursor,
  encodeStreamCursor,
  encodeUnansweredCursor,
  isUnansweredCursor,
  REFUSED_TOPIC_CURSOR,
} from "../../../sync-server/bus/streams/cursors.ts";

const HELD = { head: { position: 9, token: "x2" }, lastSentPosition: 7, userVersion: "0" };
const QUERY = { kind: "query", versions: ["a81c", "0"] } as const;
const COLLECTION = {
  kind: "collection",
  head: { position: 12, token: "k3f9" },
  lastSentPosition: 12,
  userVersion: "a81c",
} as const;

test("each kind of cursor has the text that devices have stored", () => {
  expect(encodeStreamCursor({ position: 0, token: "" })).toBe("0.");
  expect(encodeStreamCursor({ position: 12, token: "k3f9" })).toBe("12.k3f9");
  expect(REFUSED_TOPIC_CURSOR).toBe("!");
  expect(encodeResponseCursor(QUERY)).toBe("a81c,0");
  expect(encodeResponseCursor({ kind: "collection", ...HELD })).toBe("9.x2,7,0");
  expect(encodeResponseCursor({ kind: "refused", code: "forbidden" })).toBe("!forbidden");
  expect(encodeUnansweredCursor(QUERY, "77tm,0")).toBe("?a81c,0");
  expect(encodeUnansweredCursor(COLLECTION, "9.x2,7,0")).toBe("?9.x2,7,0?12.k3f9,12,a81c");
  expect(encodeUnansweredCursor(COLLECTION, undefined)).toBe("??12.k3f9,12,a81c");
});

test("a cursor decodes to what was encoded", () => {
  const position = fc.integer({ min: 0, max: 10 ** 15 - 1 });
  const token = fc.stringMatching(/^[0-9a-v]{0,12}$/);
  const head = fc.record({ position, token });
  fc.assert(
    fc.property(fc.record({ head, lastSentPosition: position, userVersion: token }), (cursor) => {
      expect(decodeStreamCursor(encodeStreamCursor(cursor.head))).toEqual(cursor.head);
      expect(decodeCollectionCursor(encodeResponseCursor({ kind: "collection", ...cursor }))).toEqual(cursor);
    }),
  );
});

test("a download keeps its place however often the next answer throws", () => {
  const once = encodeUnansweredCursor(COLLECTION, "9.x2,7,0");
  expect(encodeUnansweredCursor(COLLECTION, once)).toBe(once);
  expect(decodeCollectionCursor(once)).toEqual(HELD);
});

test("a download whose first answer threw has no place to keep", () => {
  const once = encodeUnansweredCursor(COLLECTION, undefined);
  expect(encodeUnansweredCursor(COLLECTION, once)).toBe(once);
  expect(decodeCollectionCursor(once)).toBeUndefined();
});

test("only the cursor of an answer that threw counts as unanswered", () => {
  const texts = ["?a81c,0", "??12.k3f9,12,0", "a81c,0", "9.x2,7,0", "!unanswered", undefined];
  expect(texts.filter(isUnansweredCursor)).toEqual(["?a81c,0", "??12.k3f9,12,0"]);
});

test.each(["", "!", "12", ".k3f9", "-1.a", "1e3.a", "007.a", " 1.a", "1234567890123456.a"])(
  "%j is no stream's cursor",
  (text) => expect(decodeStreamCursor(text)).toBeUndefined(),
);

test.each([
  undefined,
  "",
  "9.x2",
  "9.x2,7",
  "9.x2,-7,0",
  "a81c,0,77tm",
  "!forbidden",
  "?!forbidden?9.x2,9,0",
])("%j is no collection's cursor", (text) => expect(decodeCollectionCursor(text)).toBeUndefined());
