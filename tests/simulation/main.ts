// npm run simulate -- --seeds 10000    many seeds, on every core
// npm run simulate -- --seed 17        one seed, with all that happened in it
// npm run simulate -- --mutations      shows that it can fail
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError, Option } from "commander";
import { APPS, appNameOf } from "./apps.ts";
import { runMutations } from "./mutations/run-mutations.ts";
import { runSeed } from "./run-seed.ts";
import { Totals } from "./totals.ts";

function whole(text) {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1.");
  return Number(text);
}

const { seed, seeds, from, app, steps, jobs, bail, share, mutations } = new Command("npm run simulate --")
  .option("--seeds <count>", "how many seeds to run", whole, 500)
  .option("--from <seed>", "the first seed", whole, 1)
  .option("--seed <seed>", "replay one seed, and print its trace", whole)
  .addOption(new Option("--app <name>", "skip the seeds of the other apps").choices(Object.keys(APPS)))
  .option("--steps <count>", "moves in each seed", whole)
  .option("--jobs <count>", "processes to use", whole, availableParallelism())
  .option("--bail", "stop at the first seed that fails")
  .option(
    "--mutations [filter]",
    "plant known bugs (those with this in their name, file or app), and show the seed that catches each",
  )
  .option("--share <job>", "run only this job's seeds", whole)
  .parse()
  .opts();

// A client prints the storage errors that the simulation injects.
const { error: print } = console;
console.error = (first, ...rest) => first instanceof DOMException || print(first, ...rest);

const chosen = Array.from({ length: seeds }, (_, index) => from + index).filter(
  (one) => !app || appNameOf(one) === app,
);

async function runShare(job, jobCount, report) {
  // In threes, so that each job gets its share of each app.
  for (const next of chosen.filter((_, index) => Math.floor(index / 3) % jobCount === job - 1)) {
    const { trace, ...result } = await runSeed(next, { steps });
    report({ seed: next, ...result });
    if (bail && result.violations.length) return;
  }
}

// Each job has a core of its own, and makes much short-lived garbage.
const execArgv = [...process.execArgv, "--single-threaded-gc", "--max-semi-space-size=64"];

async function runAll() {
  const began = Date.now();
  const totals = new Totals();
  const report = (result) => {
    totals.add(result);
    if (result.violations.length) console.log(`seed ${result.seed} breaks ${result.violations[0]}`);
    if (totals.seeds % 250 === 0 && totals.seeds < chosen.length) console.log(`${totals.seeds} seeds…`);
  };
  if (jobs === 1 || chosen.length < 200 || bail) await runShare(1, 1, report);
  else {
    const start = (_, index) =>
      fork(fileURLToPath(import.meta.url), [...process.argv.slice(2), "--share", `${index + 1}`], {
        execArgv,
      });
    const children = Array.from({ length: jobs }, start).map((child) => child.on("message", report));
    await Promise.all(children.map((child) => once(child, "close")));
  }
  const seconds = Math.round((Date.now() - began) / 1000);
  console.log(totals.describe());
  console.log(`${totals.seeds} seeds, ${totals.batches} batches, ${totals.failedSeeds} failed, ${seconds} s`);
  if (totals.failedSeeds) console.log("To replay one: npm run simulate -- --seed N");
  return totals.failedSeeds === 0 && totals.seeds === chosen.length;
}

if (seed) {
  const { violations, trace } = await runSeed(seed, { verbose: true, steps });
  console.log(
    [...trace, ...violations, `Seed ${seed} ${violations.length ? "fails" : "passes"}.`].join("\n"),
  );
  process.exitCode = violations.length ? 1 : 0;
} else if (mutations) process.exitCode = runMutations(seeds, mutations === true ? "" : mutations) ? 0 : 1;
else if (share) await runShare(share, jobs, (result) => process.send(result));
else process.exitCode = (await runAll()) ? 0 : 1;
