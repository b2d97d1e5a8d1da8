const UNITS = [
  ["GB", 1e9],
  ["MB", 1e6],
  ["kB", 1e3],
] as const;

/** It rounds down, so that a file of the size that a limit names always fits. */
export function describeBytes(bytes: number): string {
  const [unit, size] = UNITS.find(([, least]) => bytes >= least) ?? ["bytes", 1];
  return `${Math.floor((bytes * 10) / size) / 10} ${unit}`;
}
