export function quantile(samples: readonly number[], share: number): number {
  const sorted = [...samples].sort((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))] ?? Number.NaN;
}

export const median = (samples: readonly number[]): number => quantile(samples, 0.5);

export const mean = (samples: readonly number[]): number =>
  samples.reduce((sum, sample) => sum + sample, 0) / samples.length;

/** The mean of the middle half. A page's clock counts tenths of a millisecond, too coarse for a short time's median. */
export function middleMean(samples: readonly number[]): number {
  const quarter = Math.floor(samples.length / 4);
  return mean([...samples].sort((a, b) => a - b).slice(quarter, samples.length - quarter));
}

export const rounded = (value: number): number => Number(value.toPrecision(value < 1000 ? 3 : 5));

/** Samples by contestant. */
export type Samples = Record<string, number[]>;

/** Runs each in turn, starting each round with another, so that a drift of the machine favours none. */
export async function interleave<Name extends string>(
  names: readonly Name[],
  rounds: number,
  measure: (name: Name) => Promise<number | number[]>,
): Promise<Samples> {
  const samples: Samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(round + turn) % names.length] as Name;
      samples[name]?.push(...[await measure(name)].flat());
    }
  }
  return samples;
}

/** Leaves out `ours`, and its other forms, such as "ours, as a query". */
export function peersOf<T>(byName: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(byName).filter(([name]) => !name.startsWith("ours")));
}

/** The peer with the least median. */
export function fastestPeer(samples: Samples): { name: string; time: number } {
  const peers = Object.entries(peersOf(samples)).map(([name, times]) => ({ name, time: median(times) }));
  return peers.reduce((a, b) => (a.time <= b.time ? a : b));
}

/** After some rounds for all, only the two that make the ratio go on: ours and the fastest peer. */
export async function interleaveWithFinal(
  names: readonly string[],
  rounds: { all: number; final: number },
  measure: (name: string) => Promise<number | number[]>,
): Promise<Samples> {
  const samples = await interleave(names, rounds.all, measure);
  const final = await interleave(["ours", fastestPeer(samples).name], rounds.final, measure);
  for (const [name, more] of Object.entries(final)) samples[name]?.push(...more);
  return samples;
}

export type Target = { atMost: number } | { atLeast: number };

/** A figure beside a row's ratio, which must meet its target too. */
export interface Condition {
  what: string;
  value: number;
  target: Target;
}

export interface Result {
  ours: number;
  reference: number;
  ratio: number;
  unit: string;
  /** What else was measured, in words. */
  details: string[];
  conditions?: Condition[];
}

export interface Scenario {
  run(): Promise<Result>;
  /** For the ratio. */
  target?: Target;
}

export function result(ours: number, reference: number, unit: string, details: string[]): Result {
  return {
    ours: rounded(ours),
    reference: rounded(reference),
    ratio: rounded(ours / reference),
    unit,
    details,
  };
}

export function summarise(samples: Samples, unit: string): string[] {
  return Object.entries(samples).map(
    ([name, values]) =>
      `${name}: median ${rounded(median(values))} ${unit}, p95 ${rounded(quantile(values, 0.95))} (${values.length} samples)`,
  );
}

export function againstFastest(samples: Samples, details: string[] = []): Result {
  const { ours = [] } = samples;
  return result(median(ours), fastestPeer(samples).time, "ms", [...summarise(samples, "ms"), ...details]);
}
