import { SIZES } from "../../shared/bus/sizes.ts";
import { createTemplate, play } from "../../test-kit/simulation/play.ts";
import { SimulationRun } from "../../test-kit/simulation/simulation-run.ts";
import { createLedgerApp } from "./ledger/app.ts";
import { drawSizes } from "./ledger/draw-sizes.ts";
import { Model } from "./ledger/model.ts";
import { LEDGER_MOVES } from "./ledger/moves.ts";
import { LedgerScenario } from "./ledger/scenario.ts";

const USERS = [{ id: "ann" }, { id: "ben" }];
const STEPS = 30;

let template: Buffer | undefined;

/** Plays one seed. With `verbose`, its trace has every request, answer and screen. */
export async function runSeed(seed, { verbose = false, steps = STEPS } = {}) {
  const model = new Model(
    (text) => run.log(text),
    () => run.world.scheduler.now(),
  );
  const onError = (error, where) => model.noticeError(error, where);
  const app = { ...createLedgerApp(model.backstage), hooks: { onError } };
  template ??= await createTemplate(app);
  const sizes = drawSizes(seed);
  const run = new SimulationRun(app, USERS, template, seed, sizes);
  const scenario = new LedgerScenario(run, model);
  run.verbose = verbose;
  run.scenario = scenario;
  for (const [name, size] of Object.entries(sizes)) if (size !== SIZES[name]) run.log(`${name} is ${size}`);
  try {
    await play(run, steps, LEDGER_MOVES);
    await scenario.checkServer();
  } catch (error) {
    model.fail(6, error.stack);
  }
  await run.close();
  const excuses = [...model.excused];
  return {
    violations: model.violations,
    trace: run.trace,
    batches: model.batches.length,
    excusedBatches: new Set(excuses.flatMap(([, batches]) => [...batches])).size,
    excuses: Object.fromEntries(excuses.map(([name, batches]) => [name, batches.size])),
    reached: [...model.reached],
  };
}
