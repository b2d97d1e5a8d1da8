export function quantile(samples: readonly number[], share: number): number {
  const sorted = [...samples].sort((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))] ?? Number.NaN;
}

export const median = (samples: readonly number[]): number => quantile(samples, 0.5);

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

export interface Result {
  ours: number;
  reference: number;
  ratio: number;
  unit: string;
  /** What else was measured, in words. */
  details: string[];
}

export interface Scenario {
  run(): Promise<Result>;
  /** For the ratio, in words. */
  target: string;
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

/** Ours against the fastest of the others. */
export function againstFastest({ ours = [], ...peers }: Samples, details: string[] = []): Result {
  const fastest = Math.min(...Object.values(peers).map(median));
  return result(median(ours), fastest, "ms", [...summarise({ ours, ...peers }, "ms"), ...details]);
}
