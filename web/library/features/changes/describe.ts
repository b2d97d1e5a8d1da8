import type { CommandType } from "../../../../shared/bus/index.ts";
import type * as messages from "../../../../shared/library/messages.ts";
import { formatDay } from "../../ui/wording.ts";

/** What the device knows the ids in a command by. */
export interface Names {
  title(bookId: string): string | undefined;
  titleOfCopy(barcode: string): string | undefined;
  titleOfLoan(loanId: string): string | undefined;
  titleOfHold(holdId: string): string | undefined;
  member(memberId: string): string | undefined;
}

type Messages = typeof messages;

/** A command that has no wording here does not compile. */
type Wordings = {
  [Name in keyof Messages as Messages[Name]["kind"] extends "command" ? Name : never]: (
    input: Messages[Name] extends CommandType<never, infer Input> ? Input : never,
    names: Names,
  ) => string;
};

const FIELDS: Readonly<Record<string, string>> = {
  isbn: "ISBN",
  isbnLookup: "ISBN lookup",
  publicCatalogue: "public catalogue",
  planId: "plan",
  remindersOff: "email reminders",
  expiresOn: "last day",
  suspended: "suspension",
  countries: "countries served",
  queueLimit: "queue limit",
  timeZone: "time zone",
  loanDays: "loan period",
  renewalLimit: "number of renewals",
  holdDays: "days to collect",
  signUpOpen: "sign-up",
  defaultPlanId: "plan for new members",
};

function fields(changes: object): string {
  const names = Object.keys(changes).map((field) => FIELDS[field] ?? field);
  return new Intl.ListFormat("en-GB").format(names);
}

const book = (title: string | undefined): string => (title ? `“${title}”` : "a book");
const member = (id: string, names: Names): string => names.member(id) ?? "a member";

function copy(barcode: string, names: Names): string {
  const title = names.titleOfCopy(barcode);
  return title ? `${book(title)} (${barcode})` : `copy ${barcode}`;
}

const WORDINGS: Wordings = {
  AddBookToQueue: (input) => `Add ${book(input.book.title)} to your queue`,
  RemoveBookFromQueue: ({ bookId }, names) => `Take ${book(names.title(bookId))} off your queue`,
  MoveBookInQueue: ({ bookId, behind: [above] }, names) =>
    `Move ${book(names.title(bookId))} ${above ? `after ${book(names.title(above))} in` : "to the top of"} your queue`,
  RenewMyLoan: ({ loanId }, names) => `Renew ${book(names.titleOfLoan(loanId))}`,
  UpdateAddress: ({ address: { street, city, postcode } }) =>
    `Change your address to ${[street, city, postcode].filter(Boolean).join(", ")}`,
  ChooseEmailReminders: ({ wanted }) => `${wanted ? "Start" : "Stop"} reminders by email`,
  DismissNotice: () => "Clear a message from the library",
  LinkPushDevice: () => "Turn on notifications",

  RecountReports: () => "Count the reports again",
  ChangeSettings: ({ changes }) => `Change the library's ${fields(changes)}`,
  SetWeekdayClosed: ({ closed }) => `${closed ? "Close" : "Open"} the library on a day of the week`,
  SaveClosure: ({ name }) => `Close the library for “${name}”`,
  RemoveClosure: () => "Remove a closure",
  SavePlan: ({ name }) => `Save the plan “${name}”`,
  RemovePlan: () => "Remove a plan",

  AddTitle: ({ title }) => `Add ${book(title)} to the catalogue`,
  EditTitle: ({ id, changes }, names) => `Change the ${fields(changes)} of ${book(names.title(id))}`,
  SetCover: ({ bookId, cover }, names) =>
    `${cover ? "Add a" : "Remove the"} cover photo ${cover ? "to" : "of"} ${book(names.title(bookId))}`,
  RemoveTitle: ({ id }, names) => `Remove ${book(names.title(id))} from the catalogue`,
  AddCopy: ({ barcode, bookId }, names) => `Add copy ${barcode} of ${book(names.title(bookId))}`,
  RemoveCopy: ({ barcode }, names) => `Remove ${copy(barcode, names)}`,
  SetCopyState: ({ barcode, state }, names) =>
    `Mark ${copy(barcode, names)} as ${state === "repair" ? "in repair" : (state ?? "back in circulation")}`,
  UndoScan: ({ barcode }, names) => `Remove ${copy(barcode, names)}`,

  CheckOut: ({ barcode, memberId, dueOn }, names) =>
    `Lend ${copy(barcode, names)} to ${member(memberId, names)} until ${formatDay(dueOn)}`,
  CheckIn: ({ barcode }, names) => `Take back ${copy(barcode, names)}`,
  RenewLoan: ({ barcode, dueOn }, names) => `Renew ${copy(barcode, names)} until ${formatDay(dueOn)}`,
  PickHold: ({ id }, names) => `Mark ${book(names.titleOfHold(id))} as ready to collect`,
  PlaceHold: ({ bookId, memberId }, names) =>
    `Place a hold on ${book(names.title(bookId))} for ${member(memberId, names)}`,
  TakeBackHold: ({ bookId, memberId }, names) =>
    `Take ${member(memberId, names)} out of the line for ${book(names.title(bookId))}`,
  CancelHold: () => "Cancel a hold",
  ResolveConflict: () => "Settle a conflict",

  StartStocktake: () => "Start a stocktake",
  ScanShelf: ({ barcode }, names) => `Count ${copy(barcode, names)}`,
  UndoShelfScan: () => "Undo a stocktake scan",
  MarkReshelved: () => "Mark a book as reshelved",
  CloseStocktake: () => "Close the stocktake",

  AddMember: ({ name }) => `Add ${name} as a member`,
  EditMember: ({ id, changes }, names) => `Change the ${fields(changes)} of ${member(id, names)}`,
  ChangeRole: ({ id, role }, names) => `Make ${member(id, names)} a ${role}`,
};

/** A command in plain words. One that another version of the app sent may be unknown to this one. */
export function describeCommand({ name, input }: { name: string; input: unknown }, names: Names): string {
  const wording = Object.hasOwn(WORDINGS, name) && input ? WORDINGS[name as keyof Wordings] : undefined;
  return wording ? wording(input as never, names) : "A change made in another version of the app";
}
