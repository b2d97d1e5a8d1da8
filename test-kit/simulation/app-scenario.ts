import { inspect, isDeepStrictEqual } from "node:util";
import type { Collection, Query } from "../../shared/bus/messages/declarations.ts";
import type { AppTypes } from "../../sync-server/bus/index.ts";
import type { CollectionState, Live, QueryState, Sent } from "../../web/bus/client/types.ts";
import type { SimulationOptions, SimulationReport, Turn } from "../simulate.ts";
import type { Script, Seat, Stage } from "./simulation-run.ts";

type Shown = Partial<Omit<QueryState<unknown>, "predicted"> & Pick<CollectionState<unknown>, "rows">> & {
  predicted: boolean | ReadonlySet<string>;
};

const keyOf = (target: Query | Collection): string => (target.kind === "query" ? target.key : target.name);
const print = (value: unknown): string => inspect(value, { depth: 8, breakLength: 100 });

function liveOf({ client }: Seat, target: Query | Collection): Live<Shown> {
  return target.kind === "query" ? client.query(target) : client.collection(target);
}

/** What the users of an app do, and the checks that need no knowledge of it. */
export class AppScript implements Script {
  readonly #stage: Stage;
  readonly #app: SimulationOptions<AppTypes>;
  readonly #report: SimulationReport;

  constructor(stage: Stage, app: SimulationOptions<AppTypes>, report: SimulationReport) {
    this.#stage = stage;
    this.#app = app;
    this.#report = report;
  }

  open(seat: Seat): void {
    let shownFor: AppTypes["user"] | undefined;
    let leave: (() => void)[] = [];
    seat.client.status.subscribe(() => {
      const user = this.#userOf(seat);
      if (user === shownFor) return;
      shownFor = user;
      for (const unsubscribe of leave) unsubscribe();
      leave = this.#screens(seat).map((target) => liveOf(seat, target).subscribe(() => {}));
    });
  }

  act(seat: Seat): void {
    this.#send(seat)?.catch(() => {});
  }

  /** Every tab must show what a new device gets. */
  async check(seats = [...this.#stage.seats]): Promise<void> {
    const stage = this.#stage;
    for (const user of new Set(seats.flatMap((seat) => this.#userOf(seat) ?? []))) {
      const fresh = stage.openTab(stage.addDevice());
      stage.signIn(fresh, user);
      await stage.world.settle();
      for (const seat of seats.filter((one) => this.#userOf(one) === user)) this.#compare(seat, fresh);
      fresh.device.profile.quit();
    }
  }

  /** Sends one batch with nothing else going on, so that its prediction and its result must agree. */
  async checkPredictions(): Promise<void> {
    const { dice, seats, world, users } = this.#stage;
    const seat = dice.pick(seats) as Seat;
    this.#stage.signIn(seat, dice.pick(users));
    await world.settle();
    // On a stale screen, a sound prediction would get the blame.
    await this.check([seat]);
    seat.device.setOnline(false);
    const sent = await this.#stage.complete(Promise.resolve(this.#send(seat)));
    const commands = seat.client.changes.get().find(({ id }) => id === sent?.id)?.commands;
    const before = this.#screens(seat).map((target) => ({ target, shown: liveOf(seat, target).get() }));
    seat.device.setOnline(true);
    await world.settle();
    if (!sent || (await sent.outcome).status !== "accepted") return;

    for (const { target, shown } of before) {
      const after = liveOf(seat, target).get();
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
        throw new Error(
          `A prediction of ${keyOf(target)} disagrees with its consumer.\nThe batch: ${print(commands)}\n` +
            `Predicted: ${print(predicted)}\nConfirmed: ${print(confirmed)}`,
        );
      }
    }
  }

  #userOf({ client }: Seat): AppTypes["user"] | undefined {
    const { user } = client.status.get();
    return this.#stage.users.find(({ id }) => id === user);
  }

  #screens(seat: Seat): readonly (Query | Collection)[] {
    const user = this.#userOf(seat);
    return user ? this.#app.screens(user) : [];
  }

  #send(seat: Seat): Promise<Sent> | undefined {
    const user = this.#userOf(seat);
    if (!user || seat.signingIn) return undefined;
    const read = (target: Query | Collection): unknown => {
      const { rows, data } = liveOf(seat, target).get();
      return rows ?? data;
    };
    const commands = [this.#app.act({ ...this.#stage.dice, user, read: read as Turn["read"] }) ?? []].flat();
    if (!commands.length) return undefined;
    this.#stage.log(`${seat.name} sends ${JSON.stringify(commands.map(({ name, input }) => [name, input]))}`);
    const sending = seat.client.send(...commands);
    sending.then(
      async ({ outcome }) => {
        this.#report.batches++;
        if ((await outcome).status === "accepted") this.#report.accepted++;
      },
      () => {},
    );
    return sending;
  }

  #compare(seat: Seat, fresh: Seat): void {
    for (const target of this.#screens(seat)) {
      const [shown, expected] = [seat, fresh].map((one) => {
        const { rows, data, error } = liveOf(one, target).get();
        return error ?? rows ?? data;
      });
      if (isDeepStrictEqual(shown, expected)) continue;
      const remedy =
        target.kind === "query"
          ? "Does its answer's dependsOn name all that it reads?"
          : "Does each consumer that writes its rows call changed?";
      throw new Error(
        `${keyOf(target)} did not converge. ${remedy}\n${seat.name} shows: ${print(shown)}\nA new device gets: ${print(expected)}`,
      );
    }
  }
}
