import * as v from "valibot";
import { Email, Id, requiredText } from "./fields.ts";
import { Role } from "./permissions.ts";
import { post } from "./route.ts";

/** Each answers once the email is queued, and is refused where the library sends none. */
export const EMAIL_ROUTES = {
  /** `email` takes a card number too. The answer is the same whether or not there is such an account. */
  forgotPassword: post("/api/forgot-password")(v.object({ email: requiredText(254) })),
  /** It goes to `address`, which the librarian has seen, whatever is on the member's card by then. */
  invite: post("/api/members/email-invitation")(
    v.object({ role: Role, memberId: v.optional(Id), address: Email }),
  ),
  /** It goes to the address that the member signs in with, which no staff can change. */
  resetLink: post<{ address: string }>("/api/members/email-reset-link")(v.object({ memberId: Id })),
};
