function addCount(counts, name, count) {
  counts.set(name, (counts.get(name) ?? 0) + count);
}

function toLines(counts) {
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([name, count]) => `${String(count).padStart(8)}  ${name}`);
}

/** The sum of many seeds' results: how much was tried, and how much of that was excused. */
export class Totals {
  seeds = 0;
  failedSeeds = 0;
  batches = 0;
  excusedBatches = 0;
  /** How many batches each excuse was used for. */
  excuses = new Map();
  /** How many seeds got into each rare situation. */
  reached = new Map();

  add({ violations, batches, excusedBatches, excuses, reached }) {
    this.seeds++;
    if (violations.length) this.failedSeeds++;
    this.batches += batches;
    this.excusedBatches += excusedBatches;
    for (const [name, count] of Object.entries(excuses)) addCount(this.excuses, name, count);
    for (const name of reached) addCount(this.reached, name, 1);
  }

  describe() {
    const percent = ((100 * this.excusedBatches) / (this.batches || 1)).toFixed(1);
    return [
      "Seeds that reached:",
      ...toLines(this.reached),
      `Batches excused from some check: ${this.excusedBatches} of ${this.batches} (${percent}%)`,
      ...toLines(this.excuses),
    ].join("\n");
  }
}
