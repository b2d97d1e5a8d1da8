import { SIZES } from "../../shared/bus/sizes.ts";
import { createDice } from "../../test-kit/simulation/dice.ts";
import { createTemplate, play } from "../../test-kit/simulation/play.ts";
import { SimulationRun } from "../../test-kit/simulation/simulation-run.ts";
import { APPS, appNameOf } from "./apps.ts";
import { drawSizes } from "./draw-sizes.ts";
import { Model } from "./model/model.ts";

const USERS = [{ id: "ann" }, { id: "ben" }];
const STEPS = 30;

/** By app. */
const templates = new Map();

/** Plays one seed. With `verbose`, its trace has every request, answer and screen. */
export async function runSeed(seed, { verbose = false, steps = STEPS } = {}) {
  const model = new Model(
    (text) => run.log(text),
    () => run.world.scheduler.now(),
  );
  const { createApp, Scenario, moves, tiny } = APPS[appNameOf(seed)];
  // Dice of their own, or these would go hand in hand with the seed's first draws, which are its faults.
  const setupDice = createDice(-seed);
  const sizes = drawSizes(setupDice, tiny);
  const onError = (error, where) => scenario.noticeError(error, where);
  const app = createApp(model.backstage, setupDice);
  // Pages grow in only some seeds, since a download then has fewer.
  if (sizes !== SIZES && setupDice.chance(0.4)) sizes.smallDownloadRows = 0;
  if (!templates.has(createApp)) templates.set(createApp, await createTemplate(app));
  const run = new SimulationRun({ ...app, hooks: { onError } }, USERS, templates.get(createApp), seed, sizes);
  const scenario = new Scenario(run, model);
  run.verbose = verbose;
  run.scenario = scenario;
  for (const [name, size] of Object.entries(sizes)) if (size !== SIZES[name]) run.log(`${name} is ${size}`);
  run.log(`the ${appNameOf(seed)}, with ${JSON.stringify(app.settings)}`);
  try {
    await play(run, steps, moves);
    await scenario.finish();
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
