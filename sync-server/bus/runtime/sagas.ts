import { encodeValue } from "../../../shared/bus/values/encode.ts";
import type { AppTypes } from "./context.ts";
import type { SagaContext } from "./handlers.ts";
import type { SagaStep } from "./routing.ts";
import type { UnitOfWork } from "./unit-of-work.ts";

/** Runs the steps that one message triggers: at most one for each running saga. */
export async function runSagaSteps(
  unit: UnitOfWork,
  steps: readonly SagaStep[],
  input: unknown,
): Promise<void> {
  const { db } = unit.transaction;
  const alreadyStepped = new Set<string>();
  for (const step of steps) {
    unit.fence.throwIfClosed();
    const id = JSON.stringify([step.saga, step.key(input)]);
    if (alreadyStepped.has(id)) continue;
    const stored = await db.selectFrom("bus_sagas").select("state").where("id", "=", id).executeTakeFirst();
    const applies = stored ? step.role === "next" : step.role === "start";
    if (!applies) continue;
    alreadyStepped.add(id);

    const context: SagaContext<AppTypes> = {
      ...unit.context,
      timeout: (message, due) => unit.defer(message, due, { saga: id }),
    };
    const nextState = await (stored
      ? step.run(input, JSON.parse(stored.state), context)
      : step.run(input, context));
    unit.fence.throwIfClosed();
    if (nextState === undefined) {
      throw new TypeError(
        `A step of the saga ${step.saga} returned nothing. Return its state, or null to end it.`,
      );
    }
    if (nextState === null) {
      await db.deleteFrom("bus_sagas").where("id", "=", id).execute();
      await unit.cancelTimeouts(id);
      continue;
    }
    const state = JSON.stringify(encodeValue(`${step.saga}.state`, nextState));
    await db
      .insertInto("bus_sagas")
      .values({ id, state })
      .onConflict((conflict) => conflict.column("id").doUpdateSet({ state }))
      .execute();
  }
}
