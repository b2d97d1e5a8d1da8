import type * as messages from "../../../shared/library/messages.ts";
import { can, type Permission } from "../../../shared/library/permissions.ts";
import { SETTINGS_TOPIC } from "../../../shared/library/settings.ts";
import type { Access } from "../../bus/index.ts";
import type { User } from "./app.ts";

type Messages = typeof messages;
type Guarded = {
  [Name in keyof Messages]: Messages[Name]["kind"] extends "event" ? never : Name;
}[keyof Messages];

/** A new message does not compile until it has a line here. */
const NEEDS: Record<Guarded, Permission> = {
  MyAccount: "own/account",
  MyEmailReminders: "own/account",
  ChooseEmailReminders: "own/account",
  MyQueue: "own/queue",
  MyRecommendations: "own/queue",
  MyHolds: "own/queue",
  AddBookToQueue: "own/queue",
  RemoveBookFromQueue: "own/queue",
  MoveBookInQueue: "own/queue",
  MyBooksAtHome: "own/loans",
  RenewMyLoan: "own/loans",
  SubscriptionDetails: "own/subscription",
  UpdateAddress: "own/subscription",
  MyNotices: "own/notices",
  DismissNotice: "own/notices",
  LinkPushDevice: "own/notices",

  Catalogue: "catalogue/read",
  SearchCatalogue: "catalogue/read",
  BookDetails: "catalogue/read",
  UnavailableTitles: "catalogue/read",
  WaitingLine: "own/queue",
  AddTitle: "catalogue/edit",
  EditTitle: "catalogue/edit",
  SetCover: "catalogue/edit",
  RemoveTitle: "catalogue/remove",
  Copies: "copies/read",
  AddCopy: "copies/edit",
  RemoveCopy: "copies/edit",
  SetCopyState: "copies/edit",
  UndoScan: "catalogue/edit",

  Loans: "loans/read",
  LoanHistory: "loans/read",
  CheckOut: "loans/check-out",
  CheckIn: "loans/check-in",
  RenewLoan: "loans/renew",
  Holds: "holds/read",
  Queues: "holds/read",
  PlaceHold: "holds/place",
  TakeBackHold: "holds/cancel",
  PickHold: "holds/pick",
  CancelHold: "holds/cancel",
  Conflicts: "conflicts/read",
  ResolveConflict: "conflicts/resolve",

  Stocktakes: "stocktake/count",
  ShelfScans: "stocktake/count",
  StocktakeMovements: "stocktake/count",
  StartStocktake: "stocktake/count",
  ScanShelf: "stocktake/count",
  UndoShelfScan: "stocktake/count",
  MarkReshelved: "stocktake/count",
  CloseStocktake: "stocktake/manage",

  Members: "members/read",
  AddMember: "members/edit",
  EditMember: "members/edit",
  ChangeRole: "members/change-role",

  LoanReport: "reports/read",
  RecountReports: "reports/read",

  LibrarySettings: "settings/read",
  ChangeSettings: "settings/change",
  SetWeekdayClosed: "settings/change",
  SaveClosure: "settings/change",
  RemoveClosure: "settings/change",
  Plans: "settings/read",
  SavePlan: "plans/change",
  RemovePlan: "plans/change",
};

const BY_MESSAGE = new Map(Object.entries(NEEDS));
const BY_TOPIC = new Map<string, Permission>([[SETTINGS_TOPIC, "settings/read"]]);

export function authorize(user: User, { kind, name }: Access): boolean {
  const needed = (kind === "topic" ? BY_TOPIC : BY_MESSAGE).get(name);
  return needed !== undefined && can(user.role, needed);
}
