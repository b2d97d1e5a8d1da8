import * as v from "valibot";
import { command, predict, query } from "../bus/index.ts";
import { text } from "./fields.ts";
import { Plan } from "./plans.ts";

export const ADDRESS_LIMITS = { street: 200, city: 100, postcode: 20 };

/** Only its size is checked here. Whether it is a good address is for the server to say. */
export const Address = v.object({
  street: text(ADDRESS_LIMITS.street),
  city: text(ADDRESS_LIMITS.city),
  postcode: text(ADDRESS_LIMITS.postcode),
  /** Two letters, as in `GB`. */
  country: text(2),
});
export type Address = v.InferOutput<typeof Address>;

export const SubscriptionDetails = query("SubscriptionDetails", {
  response: v.object({
    plan: Plan,
    currency: v.string(),
    /** The confirmed address. */
    address: v.nullable(Address),
    /** Only ever predicted: an address that awaits the server's consent. */
    pendingAddress: v.optional(Address),
  }),
});

/** A rejection's code is the field at fault: `street`, `city`, `postcode` or `country`. */
export const UpdateAddress = command("UpdateAddress", {
  input: v.object({ address: Address }),
  affects: ({ address }) => [
    predict(SubscriptionDetails(), (details) => ({ ...details, pendingAddress: address })),
  ],
});
