import type { Context } from "./app.ts";
import { AvailabilityStore } from "./availability/availability-store.ts";
import { BookStore } from "./catalogue/book-store.ts";
import { ConflictStore } from "./conflicts/conflict-store.ts";
import { CopyStore } from "./copies/copy-store.ts";
import { HoldStore } from "./holds/hold-store.ts";
import { Desk } from "./loans/desk.ts";
import { LoanStore } from "./loans/loan-store.ts";
import { LookupQueue } from "./lookup/lookup-queue.ts";
import { LookupStore } from "./lookup/lookup-store.ts";
import { MemberStore } from "./members/member-store.ts";
import { NoticeStore } from "./notices/notice-store.ts";
import { PlanStore } from "./plans/plan-store.ts";
import { SettingsStore } from "./settings/settings-store.ts";
import { StocktakeStore } from "./stocktake/stocktake-store.ts";

/** The library as one batch sees it. Members and settings are loaded once, however many messages need them. */
export class Session {
  readonly availability: AvailabilityStore;
  readonly books: BookStore;
  readonly conflicts: ConflictStore;
  readonly copies: CopyStore;
  readonly desk: Desk;
  readonly holds: HoldStore;
  readonly loans: LoanStore;
  readonly lookupQueue: LookupQueue;
  readonly lookups: LookupStore;
  readonly members: MemberStore;
  readonly notices: NoticeStore;
  readonly plans: PlanStore;
  readonly settings: SettingsStore;
  readonly stocktakes: StocktakeStore;

  constructor(context: Context) {
    this.availability = new AvailabilityStore(context);
    this.books = new BookStore(context, this);
    this.conflicts = new ConflictStore(context);
    this.copies = new CopyStore(context, this);
    this.desk = new Desk(context, this);
    this.holds = new HoldStore(context, this);
    this.loans = new LoanStore(context);
    this.lookupQueue = new LookupQueue(context, this);
    this.lookups = new LookupStore(context, this);
    this.members = new MemberStore(context, this);
    this.notices = new NoticeStore(context);
    this.plans = new PlanStore(context, this);
    this.settings = new SettingsStore(context, this);
    this.stocktakes = new StocktakeStore(context);
  }

  async save(): Promise<void> {
    await this.members.save();
    await this.holds.requestReview();
    await this.availability.save();
  }
}
