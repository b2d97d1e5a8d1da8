import { inspect, isDeepStrictEqual } from "node:util";
import type { Collection, Message, Query } from "../../shared/bus/messages/declarations.ts";
import type { AppTypes, SupplyOptions } from "../../sync-server/bus/index.ts";
import type { CollectionState, Live, QueryState, Sent } from "../../web/bus/client/types.ts";
import type { SimulationOptions, SimulationReport, Turn } from "../simulate.ts";
import { AttachedFiles } from "./attached-files.ts";
import { remedyForRows, type ScopeChecks } from "./scope-checks.ts";
import type { Scenario, SimulatedTab, SimulationRun } from "./simulation-run.ts";

/** A query's state or a collection's, so that one piece of code can compare either. */
type Shown = Partial<Omit<QueryState<unknown>, "predicted"> & Pick<CollectionState<unknown>, "rows">> & {
  predicted: boolean | ReadonlySet<string>;
};

const keyOf = (target: Query | Collection): string => (target.kind === "query" ? target.key : target.name);
const print = (value: unknown): string => inspect(value, { depth: 8, breakLength: 100 });

function liveOf({ client }: SimulatedTab, target: Query | Collection): Live<Shown> {
  return target.kind === "query" ? client.query(target) : client.collection(target);
}

/** What the users of an app do, and the checks that need no knowledge of it. */
export class AppScenario implements Scenario {
  readonly #run: SimulationRun;
  readonly #app: SimulationOptions<AppTypes>;
  readonly #report: SimulationReport;
  readonly #scopeChecks: ScopeChecks;
  readonly #fail: (error: unknown) => void;
  readonly #files = new AttachedFiles();

  constructor(
    run: SimulationRun,
    app: SimulationOptions<AppTypes>,
    report: SimulationReport,
    scopeChecks: ScopeChecks,
    fail: (error: unknown) => void,
  ) {
    this.#run = run;
    this.#app = app;
    this.#report = report;
    this.#scopeChecks = scopeChecks;
    this.#fail = fail;
  }

  open(tab: SimulatedTab): void {
    let shownFor: AppTypes["user"] | undefined;
    let unsubscribes: (() => void)[] = [];
    tab.client.status.subscribe(() => {
      const user = this.#userOf(tab);
      if (user === shownFor) return;
      shownFor = user;
      for (const unsubscribe of unsubscribes) unsubscribe();
      unsubscribes = this.#screens(tab).map((target) => liveOf(tab, target).subscribe(() => {}));
    });
  }

  act(tab: SimulatedTab): void {
    this.#send(tab)?.catch(() => {});
  }

  async check(): Promise<void> {
    await this.#scopeChecks.checkDevices();
    await this.#checkScreens([...this.#run.tabs], { withFiles: true });
  }

  /** Each tab must show what a new device gets. */
  async #checkScreens(tabs: SimulatedTab[], { withFiles = false } = {}): Promise<void> {
    const run = this.#run;
    for (const user of new Set(tabs.flatMap((tab) => this.#userOf(tab) ?? []))) {
      const fresh = run.openTab(run.addDevice());
      run.signIn(fresh, user);
      await run.world.settle();
      for (const tab of tabs.filter((one) => this.#userOf(one) === user)) this.#compare(tab, fresh);
      if (withFiles) this.#report.files += await this.#files.download(run, fresh);
      fresh.device.profile.quit();
    }
  }

  /** Sends one batch with nothing else going on, so that its prediction and its result must agree. */
  async checkPredictions(): Promise<void> {
    const { dice, tabs, world, users } = this.#run;
    const tab = dice.pick(tabs) as SimulatedTab;
    this.#run.signIn(tab, dice.pick(users));
    await world.settle();
    // On a stale screen, a sound prediction would get the blame.
    await this.#checkScreens([tab]);
    tab.device.setOnline(false);
    const sent = await this.#run.complete(Promise.resolve(this.#send(tab)));
    const commands = tab.client.changes.get().find(({ id }) => id === sent?.id)?.commands;
    const before = this.#screens(tab).map((target) => ({ target, shown: liveOf(tab, target).get() }));
    tab.device.setOnline(true);
    await world.settle();
    if (!sent || (await sent.outcome).status !== "accepted") return;

    for (const { target, shown } of before) {
      const after = liveOf(tab, target).get();
      const pairs =
        typeof shown.predicted === "object"
          ? [...shown.predicted].map((key) => [shown.rows?.get(key), after.rows?.get(key)])
          : [[shown.data, after.data]].filter(() => shown.predicted);
      for (const [predicted, confirmed] of pairs) {
        this.#report.predictions++;
        // JSON has no `undefined`, so the server's answer has none either.
        const plain = JSON.parse(JSON.stringify({ predicted })).predicted;
        if (
          this.#app.agrees?.({ name: target.name, predicted, confirmed }) ??
          isDeepStrictEqual(plain, confirmed)
        )
          continue;
        // The batch's own write may be the one that never reached the screen.
        await this.#checkScreens([tab]);
        throw new Error(
          `A prediction of ${keyOf(target)} disagrees with its consumer.\nThe batch: ${print(commands)}\n` +
            `Predicted: ${print(predicted)}\nConfirmed: ${print(confirmed)}`,
        );
      }
    }
  }

  #userOf({ client }: SimulatedTab): AppTypes["user"] | undefined {
    const { user } = client.status.get();
    return this.#run.users.find(({ id }) => id === user);
  }

  #screens(tab: SimulatedTab): readonly (Query | Collection)[] {
    const user = this.#userOf(tab);
    return user ? this.#app.screens(user) : [];
  }

  #send(tab: SimulatedTab): Promise<Sent | undefined> | undefined {
    const user = this.#userOf(tab);
    if (!user || tab.signingIn) return undefined;
    const read = (target: Query | Collection): unknown => {
      const { rows, data } = liveOf(tab, target).get();
      return rows ?? data;
    };
    const attach = (blob: Blob): Promise<string> => this.#files.attach(tab, blob);
    const batch = this.#app.act({ ...this.#run.dice, user, read: read as Turn["read"], attach });
    if (!(batch instanceof Promise)) return this.#sendCommands(tab, [batch ?? []].flat());
    const isStillTheirTurn = (): boolean => tab.process.alive && !tab.signingIn && this.#userOf(tab) === user;
    return batch.then(
      (commands) => (isStillTheirTurn() ? this.#sendCommands(tab, [commands ?? []].flat()) : undefined),
      (error: unknown) => {
        if (isStillTheirTurn()) this.#fail(new Error(`act threw: ${String(error)}`, { cause: error }));
        return undefined;
      },
    );
  }

  #sendCommands(tab: SimulatedTab, commands: Message<"command">[]): Promise<Sent> | undefined {
    if (!commands.length) return undefined;
    this.#run.log(`${tab.name} sends ${JSON.stringify(commands.map(({ name, input }) => [name, input]))}`);
    const sending = tab.client.send(...commands);
    sending.then(
      async ({ outcome }) => {
        this.#report.batches++;
        if ((await outcome).status === "accepted") this.#report.accepted++;
      },
      () => {},
    );
    return sending;
  }

  #remedyFor(target: Query | Collection): string {
    if (target.kind === "query") return "Does its answer's dependsOn name all that it reads?";
    const supply = this.#app.handlers.flat().find(({ declared }) => declared.name === target.name);
    return remedyForRows(supply as SupplyOptions<AppTypes, unknown>);
  }

  #compare(tab: SimulatedTab, fresh: SimulatedTab): void {
    for (const target of this.#screens(tab)) {
      const [shown, expected] = [tab, fresh].map((one) => {
        const { rows, data, error } = liveOf(one, target).get();
        return error ?? rows ?? data;
      });
      if (isDeepStrictEqual(shown, expected)) continue;
      const isRefused = [tab, fresh].some((one) => liveOf(one, target).get().error?.code === "forbidden");
      const remedy = isRefused
        ? "Does each change of what authorize allows call accessChanged?"
        : this.#remedyFor(target);
      throw new Error(
        `${keyOf(target)} did not converge. ${remedy}\n${tab.name} shows: ${print(shown)}\nA new device gets: ${print(expected)}`,
      );
    }
  }
}
