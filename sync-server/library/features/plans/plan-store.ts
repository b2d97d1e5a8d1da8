import { Rejection } from "../../../../shared/bus/index.ts";
import { termsFor } from "../../../../shared/library/due-days.ts";
import { inPlanOrder, type Plan } from "../../../../shared/library/plans.ts";
import { SETTINGS_TOPIC, type Settings } from "../../../../shared/library/settings.ts";
import type { Context } from "../app.ts";
import type { Member } from "../members/member.ts";
import type { Session } from "../session.ts";

const COLUMNS = [
  "id",
  "name",
  "books_allowed as booksAllowed",
  "monthly_cost as monthlyCost",
  "loan_days as loanDays",
] as const;

export class PlanStore {
  readonly #context: Context;
  readonly #session: Session;

  constructor(context: Context, session: Session) {
    this.#context = context;
    this.#session = session;
  }

  async list(): Promise<Plan[]> {
    return inPlanOrder(await this.#context.db.selectFrom("plans").select(COLUMNS).execute());
  }

  find(id: string): Promise<Plan | undefined> {
    return this.#context.db.selectFrom("plans").select(COLUMNS).where("id", "=", id).executeTakeFirst();
  }

  async get(id: string): Promise<Plan> {
    const plan = await this.find(id);
    if (!plan) throw new Rejection("This plan no longer exists.", "no-such-plan");
    return plan;
  }

  /** The library's settings as they apply to a member's loans, with the loan period of their plan. */
  async termsFor(member: Member | undefined): Promise<Settings> {
    return termsFor(await this.#session.settings.get(), member && (await this.find(member.profile.planId)));
  }

  async save({ id, name, booksAllowed, monthlyCost, loanDays }: Plan): Promise<void> {
    const before = await this.find(id);
    // An app from before plans had loan periods sends none, and must not clear one.
    const loan_days = loanDays === undefined ? before?.loanDays : loanDays;
    const columns = { name, books_allowed: booksAllowed, monthly_cost: monthlyCost, loan_days };
    await this.#context.db
      .insertInto("plans")
      .values({ id, ...columns })
      .onConflict((conflict) => conflict.column("id").doUpdateSet(columns))
      .execute();
    this.#context.refresh({ topic: SETTINGS_TOPIC });
    if (before && booksAllowed > before.booksAllowed) await this.#fillNewRoom(id);
  }

  async remove(id: string): Promise<void> {
    const { db, refresh } = this.#context;
    if ((await this.#session.settings.get()).defaultPlanId === id) {
      throw new Rejection("New members get this plan. Choose another for them first.", "plan-in-use");
    }
    await this.#session.members.save();
    if (await db.selectFrom("members").select("id").where("plan_id", "=", id).limit(1).executeTakeFirst()) {
      throw new Rejection("Some members are on this plan. Move them to another first.", "plan-in-use");
    }
    await db.deleteFrom("plans").where("id", "=", id).execute();
    refresh({ topic: SETTINGS_TOPIC });
  }

  async #fillNewRoom(planId: string): Promise<void> {
    const { desk, holds, members } = this.#session;
    await members.save();
    const onPlan = this.#context.db.selectFrom("members").select("id").where("plan_id", "=", planId);
    const overLimit = onPlan.where("id", "in", (eb) =>
      eb
        .selectFrom("conflicts")
        .select("member_id")
        .where("kind", "=", "over-limit")
        .$castTo<{ member_id: string }>(),
    );
    const waiting = onPlan.where("id", "in", (eb) => eb.selectFrom("queue_entries").select("member_id"));
    for (const { id } of await overLimit.execute()) await desk.settleLimit(id);
    for (const { id } of await waiting.execute()) holds.reviewMember(id);
  }
}
