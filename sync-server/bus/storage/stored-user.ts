// A failed batch is stored with its user, who is whatever `authenticate` gave.
import { isDeepStrictEqual } from "node:util";
import { deserialize, serialize } from "node:v8";
import { attempt } from "../../../shared/bus/values/encode.ts";
import { findOddities } from "../../../shared/bus/values/plain.ts";

type User = { id: string };

export interface StoredUser {
  /** The fields that JSON carries. */
  user: User;
  /** The others, such as a date or a BigInt: each in V8's serialisation as base64, or `null` if that fails too. */
  otherFields?: [name: string, value: string | null][];
}

function serializeExactly(value: unknown): string | null {
  const bytes = attempt(() => serialize(value));
  return bytes.ok && isDeepStrictEqual(deserialize(bytes.value), value)
    ? bytes.value.toString("base64")
    : null;
}

/** Never throws, since the batch must reach the error queue. */
export function encodeUser(user: User & { toJSON?(): object }): StoredUser {
  const encoded = attempt((): StoredUser => {
    const plain: [string, unknown][] = [];
    const otherFields: StoredUser["otherFields"] = [];
    // A class may use `toJSON` to keep a secret out of what is stored.
    for (const [name, value] of Object.entries(user.toJSON?.() ?? user)) {
      if (findOddities(name, value).length === 0) plain.push([name, value]);
      else otherFields.push([name, serializeExactly(value)]);
    }
    return {
      user: { ...Object.fromEntries(plain), id: user.id },
      ...(otherFields.length > 0 && { otherFields }),
    };
  });
  return encoded.ok ? encoded.value : { user: { id: user.id } };
}

/** A field that could not be stored throws when it is read, so a retry that does not need it still runs. */
export function decodeUser({ user, otherFields = [] }: StoredUser): User {
  for (const [name, value] of otherFields) {
    const refuse = (): never => {
      throw new TypeError(`user.${name} could not be stored with this batch. Give createServer a loadUser.`);
    };
    const field: PropertyDescriptor =
      value === null
        ? { get: refuse }
        : { value: deserialize(Buffer.from(value, "base64")), enumerable: true, writable: true };
    Object.defineProperty(user, name, field);
  }
  return user;
}
