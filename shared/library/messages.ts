// Every declaration, for `createClient` and `createServer`.

export { UnavailableTitles, WaitingLine } from "./availability.ts";
export { AddTitle, BookDetails, Catalogue, EditTitle, RemoveTitle } from "./catalogue.ts";
export { RemoveClosure, SaveClosure, SetWeekdayClosed } from "./closed-days.ts";
export { Conflicts, ResolveConflict } from "./conflicts.ts";
export { AddCopy, Copies, RemoveCopy, SetCopyState, UndoScan } from "./copies.ts";
export { SetCover } from "./covers.ts";
export { ChooseEmailReminders, MyEmailReminders } from "./email.ts";
export { CancelHold, Holds, MyHolds, PickHold, PlaceHold, Queues, TakeBackHold } from "./holds.ts";
export { CheckIn, CheckOut, LoanHistory, Loans, MyBooksAtHome, RenewLoan, RenewMyLoan } from "./loans.ts";
export { AddMember, ChangeRole, EditMember, Members, MyAccount } from "./members.ts";
export { DismissNotice, MyNotices, NoticeArrived } from "./notices.ts";
export { Plans, RemovePlan, SavePlan } from "./plans.ts";
export { LinkPushDevice } from "./push.ts";
export { AddBookToQueue, MoveBookInQueue, MyQueue, RemoveBookFromQueue } from "./queue.ts";
export { MyRecommendations } from "./recommendations.ts";
export { LoanReport, RecountReports } from "./reports.ts";
export { SearchCatalogue } from "./search.ts";
export { ChangeSettings, LibrarySettings, SettingsChanged } from "./settings.ts";
export {
  CloseStocktake,
  MarkReshelved,
  ScanShelf,
  ShelfScans,
  StartStocktake,
  StocktakeMovements,
  Stocktakes,
  UndoShelfScan,
} from "./stocktake.ts";
export { SubscriptionDetails, UpdateAddress } from "./subscription.ts";
