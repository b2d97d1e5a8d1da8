import * as v from "valibot";
import { Email, Id, requiredText, text } from "./fields.ts";
import { MEMBER_LIMITS, MemberDetails, MemberName } from "./members.ts";
import { Role } from "./permissions.ts";
import { get, post } from "./route.ts";

export interface Account {
  id: string;
  name: string;
  role: Role;
}

export interface SignedIn {
  user: Account;
}

export interface About {
  name: string;
  demo: boolean;
  signUpOpen: boolean;
  publicCatalogue?: boolean;
  sendsEmail?: boolean;
  /** Nobody has used the first librarian's link yet. */
  needsLibrarian: boolean;
}

/** A link that works once. It opens `/join#<token>` or `/reset-password#<token>` in the app. */
export interface OneTimeLink {
  url: string;
  expiresAt: number;
}

/** An invitation to print and hand to a member. */
export interface Slip extends OneTimeLink {
  name: string;
  card: string;
}

export interface LinkDetails {
  kind: "first-librarian" | "invitation" | "password-reset";
  role: Role;
  /** Those of the member that it was made for, or empty. */
  name: string;
  email: string;
  card?: string;
}

export const SHORTEST_PASSWORD = 8;
export const LONGEST_LIBRARY_NAME = 80;

const Password = v.pipe(
  v.string("This must be text."),
  v.minLength(SHORTEST_PASSWORD, `Use at least ${SHORTEST_PASSWORD} characters.`),
  v.maxLength(128, "Use at most 128 characters."),
);
const AnyPassword = v.pipe(v.string("This must be text."), v.maxLength(128, "Use at most 128 characters."));
const Token = v.pipe(v.string(), v.maxLength(200));
const newAccount = { name: MemberName, email: Email, password: Password };
const oneMember = v.object({ memberId: Id });

const Joining = v.object({
  token: Token,
  ...newAccount,
  /** Someone who is invited may have none, and then signs in by card. */
  email: v.optional(MemberDetails.entries.email),
  /** They know that another account has this address, and will sign in by card. */
  sharesEmail: v.optional(v.boolean()),
  /** These two count only with the first librarian's link. */
  libraryName: v.optional(text(LONGEST_LIBRARY_NAME)),
  timeZone: v.optional(text(64)),
});
export type Joining = v.InferOutput<typeof Joining>;

/** Those that answer `SignedIn` set the session cookie. */
export const ACCOUNT_ROUTES = {
  about: get<About>("/api/about"),
  /** Also prolongs the session: call it when the app starts. */
  me: get<{ user: Account | null }>("/api/me"),
  signUp: post<SignedIn>("/api/sign-up")(v.object(newAccount)),
  /** `email` takes a card number too. */
  signIn: post<SignedIn>("/api/sign-in")(v.object({ email: requiredText(254), password: AnyPassword })),
  signOut: post("/api/sign-out")(v.object({})),
  demoSignIn: post<SignedIn>("/api/demo-sign-in")(v.object({ role: v.picklist(["member", "librarian"]) })),
  /** Signs the member's other devices out. */
  changePassword: post<SignedIn>("/api/change-password")(
    v.object({ current: AnyPassword, password: Password }),
  ),

  /** Says what a link is for, without using it up. */
  checkLink: post<LinkDetails>("/api/links/check")(v.object({ token: Token })),
  /** Uses an invitation, or the first librarian's link. */
  join: post<SignedIn>("/api/join")(Joining),
  resetPassword: post<SignedIn>("/api/reset-password")(v.object({ token: Token, password: Password })),

  /** With `memberId`, it gives an account to a member who was added at the desk. */
  invite: post<OneTimeLink>("/api/members/invite")(v.object({ role: Role, memberId: v.optional(Id) })),
  /** Invites each of a group's members who has no account, in place of any earlier invitation. */
  inviteGroup: post<{ slips: Slip[] }>("/api/members/invite-group")(
    v.object({ group: requiredText(MEMBER_LIMITS.group) }),
  ),
  createResetLink: post<OneTimeLink>("/api/members/reset-link")(oneMember),
  /** All that the library holds on a member. Members may ask for their own. */
  exportMember: post<Record<string, unknown>>("/api/members/export")(oneMember),
  /** Makes one member of two, as `planMerge` says, and gives that member's id. */
  mergeMembers: post<{ memberId: string }>("/api/members/merge")(v.object({ keptId: Id, otherId: Id })),
  /** Refused while they have books out, and for the last librarian. */
  eraseMember: post("/api/members/erase")(oneMember),
};
