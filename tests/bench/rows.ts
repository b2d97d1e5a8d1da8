// Every row of the benchmark. To find a row's parts, start from its file in scenarios/.
//
//   scenarios/    What each row times and checks
//   browser/      The rig of the rows in Chromium: two devices, a slow link and a server
//   contestants/  A page or a worker for each library, which a bout names and the rig bundles
//   load/         Clients with no browser, for the rows that load a server
//   servers/      Ours, the peers' and the plain ones, which a row names and server-process.ts runs
//   apps/         The messages and data that pages, clients and servers share
//   sized/        The app that `size` weighs
//
// catalogue-search.ts, server-search.ts, import.ts and reports.ts are not rows. Each is run by itself.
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
import { GROWTH_TARGET, growth } from "./scenarios/growth.ts";
import { phone } from "./scenarios/phone.ts";
import { postgres } from "./scenarios/postgres.ts";
import { propagate } from "./scenarios/propagate.ts";
import { size } from "./scenarios/size.ts";
import { throughput } from "./scenarios/throughput.ts";
import { upload } from "./scenarios/upload.ts";
import { view } from "./scenarios/view.ts";
import type { Scenario } from "./statistics.ts";

const SCENARIOS: Record<string, Scenario> = {
  enqueue: { run: enqueue, target: { atMost: 1.8 } },
  burst: { run: burst, target: { atMost: 1 } },
  drain: { run: drain, target: { atMost: 0.5 } },
  propagate: { run: propagate, target: { atMost: 1.2 } },
  firstsync: { run: firstSync, target: { atMost: 0.5 } },
  start: { run: coldStart, target: { atMost: 1 } },
  view: { run: view, target: { atMost: 1 } },
  upload: { run: upload, target: { atMost: 1.2 } },
  size: { run: size, target: { atMost: 0.8 } },
  throughput: { run: throughput, target: { atLeast: 1.5 } },
  postgres: { run: postgres, target: { atLeast: 0.7 } },
  fanout: { run: fanout, target: { atMost: 2 } },
  growth: { run: growth, target: GROWTH_TARGET },
  editbytes: { run: editBytes },
  flow: { run: flow },
  checkouts: { run: checkouts },
  phone: { run: phone, target: { atMost: 1 } },
};

export function rowsOf({ againstRelease }: { againstRelease?: boolean }): Record<string, Scenario> {
  return againstRelease ? AGAINST_RELEASE : SCENARIOS;
}
