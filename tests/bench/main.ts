import { Command } from "commander";
import { downloadTestPackages } from "../../scripts/install.js";
import { AGAINST_RELEASE } from "./scenarios/against-release.ts";
import { burst } from "./scenarios/burst.ts";
import { checkouts } from "./scenarios/checkouts.ts";
import { coldStart } from "./scenarios/cold-start.ts";
import { drain } from "./scenarios/drain.ts";
import { editBytes } from "./scenarios/edit-bytes.ts";
import { enqueue } from "./scenarios/enqueue.ts";
import { fanout } from "./scenarios/fanout.ts";
import { firstSync } from "./scenarios/first-sync.ts";
import { flow } from "./scenarios/flow.ts";
import { growth } from "./scenarios/growth.ts";
import { phone } from "./scenarios/phone.ts";
import { postgres } from "./scenarios/postgres.ts";
import { propagate } from "./scenarios/propagate.ts";
import { size } from "./scenarios/size.ts";
import { throughput } from "./scenarios/throughput.ts";
import { upload } from "./scenarios/upload.ts";
import { view } from "./scenarios/view.ts";
import type { Result, Scenario } from "./statistics.ts";

const SCENARIOS: Record<string, Scenario> = {
  enqueue: { run: enqueue, target: "≤ 1.8" },
  burst: { run: burst, target: "≤ 1" },
  drain: { run: drain, target: "≤ 0.5" },
  propagate: { run: propagate, target: "≤ 1.2" },
  firstsync: { run: firstSync, target: "≤ 0.5" },
  start: { run: coldStart, target: "≤ 1" },
  view: { run: view, target: "≤ 1" },
  upload: { run: upload, target: "≤ 1.2" },
  size: { run: size, target: "≤ 0.8" },
  throughput: { run: throughput, target: "≥ 1.5" },
  postgres: { run: postgres, target: "≥ 0.7" },
  fanout: { run: fanout, target: "≤ 2" },
  growth: { run: growth, target: "≤ 1.3" },
  editbytes: { run: editBytes, target: "none" },
  flow: { run: flow, target: "none" },
  checkouts: { run: checkouts, target: "none" },
  phone: { run: phone, target: "≤ 1" },
};

const command = new Command("npm run bench --")
  .option("--only <ids>", "run these scenarios, with commas between", (ids) => ids.split(","))
  .option("--against-release", "compare with the latest release, in place of the peers")
  .option("--json", "print the ratios as JSON, and the rest to stderr")
  .parse();
const { only, againstRelease, json } = command.opts<{
  only?: string[];
  againstRelease?: boolean;
  json?: boolean;
}>();

const scenarios = againstRelease ? AGAINST_RELEASE : SCENARIOS;
const ids = Object.keys(scenarios);
const unknown = only?.find((id) => !ids.includes(id));
if (unknown !== undefined) command.error(`error: "${unknown}" is not one of ${ids.join(", ")}.`);

if (!againstRelease) await downloadTestPackages("tests/bench");

const print = json ? console.error : console.log;
const ratios: Record<string, Pick<Result, "ours" | "reference" | "ratio">> = {};
for (const [id, { run, target }] of Object.entries(scenarios)) {
  if (only && !only.includes(id)) continue;
  const { ours, reference, ratio, unit, details } = await run();
  ratios[id] = { ours, reference, ratio };
  print(`${id}: ${ours} ÷ ${reference} ${unit} = ${ratio} (target ${target})`);
  for (const line of details) print(`  ${line}`);
}
if (json) console.log(JSON.stringify(ratios));
