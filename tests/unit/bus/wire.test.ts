import fc from "fast-check";
import { expect, test } from "vitest";
import { InvalidMessage } from "../../../shared/bus/index.ts";
import { stableJson } from "../../../shared/bus/json.ts";
import { isReplyTo } from "../../../shared/bus/protocol/decode-reply.ts";
import { decodePoll, decodeSend } from "../../../shared/bus/protocol/decode-request.ts";

const id = fc.stringMatching(/^[\w-]{8,64}$/);
const text = fc.string({ minLength: 1, maxLength: 20 });
const time = fc.integer({ min: 0, max: 2 ** 44 });
const few = (item) => fc.array(item, { maxLength: 3 });
const ref = { id, sequence: fc.integer({ min: 1, max: 1000 }) };
const message = { name: text, version: fc.integer({ min: 1, max: 9 }), input: fc.jsonValue({ maxDepth: 3 }) };
const envelope = {
  nonce: id,
  client: id,
  user: text,
  settled: fc.constant(0),
  previous: fc.record({ ...ref, at: time }),
};
const refusal = { code: text, reason: text };

const send = fc.record({
  ...envelope,
  now: time,
  queries: few(fc.record({ ...message, key: text })),
  batches: few(
    fc.record({ ...ref, sentAt: time, commands: few(fc.record(message)), replaces: fc.record(ref) }),
  ).map((batches) => batches.map((batch, index) => ({ ...batch, sequence: index + 1 }))),
});
const poll = fc.record({
  ...envelope,
  holdMs: fc.nat(),
  cursors: fc.dictionary(text, text, { maxKeys: 3 }),
  watched: few(fc.record({ ...message, key: text, cursor: text })),
  failed: few(fc.record(ref)),
});
const reply = fc.record({
  nonce: id,
  now: time,
  outcomes: few(
    fc.record({ ...ref, outcome: fc.record({ status: fc.constantFrom("rejected", "failed"), ...refusal }) }),
  ),
  snapshot: fc.record({
    timestamp: time,
    recent: few(fc.record(ref)),
    responses: few(fc.record({ key: text, cursor: text, error: fc.record(refusal) })),
  }),
  streams: few(fc.record({ stream: text, cursor: text, events: few(fc.record({ name: text })) })),
});

const overTheWire = (value) => JSON.parse(JSON.stringify(value));

/** Every field of a body as `[holder, name]`, but for the inputs, which are the app's. */
function fieldsOf(holder) {
  if (typeof holder !== "object" || holder === null) return [];
  const names = Object.keys(holder).filter((name) => name !== "input" || typeof holder.name !== "string");
  return names.flatMap((name) => [[holder, name], ...fieldsOf(holder[name])]);
}

function damaged(body, choice, replacement) {
  const copy = overTheWire(body);
  const fields = fieldsOf(copy);
  const [holder, name] = fields[choice % fields.length];
  holder[name] = replacement;
  return copy;
}

const DECODERS = [
  ["send", decodeSend, send],
  ["poll", decodePoll, poll],
];

test.each(DECODERS)(
  "a valid %s passes unchanged, also with fields from a newer client",
  (_, decode, valid) => {
    fc.assert(
      fc.property(valid, fc.jsonValue(), (request, later) => {
        const body = overTheWire({ ...request, later });
        expect(decode(overTheWire(body))).toEqual(body);
      }),
    );
  },
);

test.each(DECODERS)("a %s with any one field of the wrong type is refused by name", (_, decode, valid) => {
  fc.assert(
    fc.property(valid, fc.nat(), fc.boolean(), (request, choice, wrong) => {
      expect(() => decode(damaged(request, choice, wrong))).toThrow(/^\S.* must be .*\.$/);
    }),
    { numRuns: 300 },
  );
});

test.each(DECODERS)(
  "no JSON at all makes the %s decoder throw anything but its own error",
  (_, decode, valid) => {
    fc.assert(
      fc.property(valid, fc.nat(), fc.jsonValue(), (request, choice, junk) => {
        for (const body of [junk, damaged(request, choice, junk)]) {
          try {
            expect(decode(body)).toBe(body);
          } catch (error) {
            expect(error).toBeInstanceOf(InvalidMessage);
          }
        }
      }),
      { numRuns: 300 },
    );
  },
);

test("batches pass only in rising order, past those that are settled", () => {
  fc.assert(
    fc.property(send, fc.nat(3), few(fc.integer({ min: 1, max: 6 })), (request, settled, sequences) => {
      const batches = sequences.map((sequence) => ({ id: request.nonce, sequence, sentAt: 0, commands: [] }));
      const decode = () => decodeSend(overTheWire({ ...request, settled, batches }));
      const rising = sequences.every((sequence, index) => sequence > (sequences[index - 1] ?? settled));
      if (rising) expect(decode().batches).toEqual(batches);
      else expect(decode).toThrow("sequence must be above");
    }),
  );
});

test("a reply counts only whole, and only with its request's nonce", () => {
  fc.assert(
    fc.property(reply, fc.nat(), fc.jsonValue(), (body, choice, junk) => {
      expect(isReplyTo(body.nonce, overTheWire(body))).toBe(true);
      expect(isReplyTo(`${body.nonce}x`, overTheWire(body))).toBe(false);
      expect(isReplyTo(body.nonce, damaged(body, choice, true))).toBe(false);
      expect(isReplyTo(body.nonce, junk)).toBe(false);
      expect(isReplyTo(body.nonce, damaged(body, choice, junk))).toBeTypeOf("boolean");
    }),
    { numRuns: 300 },
  );
});

test("a query's key does not depend on the order of its input's fields, and loses none", () => {
  fc.assert(
    fc.property(fc.dictionary(text, fc.jsonValue({ maxDepth: 2 })), (input) => {
      const reversed = Object.fromEntries(Object.entries(input).reverse());
      expect(stableJson(reversed)).toBe(stableJson(input));
      expect(JSON.parse(stableJson(input))).toEqual(overTheWire(input));
    }),
  );
});
