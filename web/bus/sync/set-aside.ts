// The queries for which a proxy or the server refuses whole polls. Polls leave them out. Now and then one is
// tried in a poll of its own, since a refusal of several together would not say which are still at fault.
import type { Refusal, Watched } from "../../../shared/bus/protocol/wire.ts";

export class SetAsideQueries {
  /** By key, in the order of their trials. */
  readonly #refusals = new Map<string, Refusal>();
  #isTrialDue = false;

  get count(): number {
    return this.#refusals.size;
  }

  /** Why the first of them was refused. */
  get refusal(): Refusal | undefined {
    const [first] = this.#refusals.values();
    return first;
  }

  has(key: string): boolean {
    return this.#refusals.has(key);
  }

  /** One that has failed its trial goes to the back of the line. */
  add(key: string, refusal: Refusal): void {
    if (this.#refusals.delete(key)) this.#isTrialDue = false;
    this.#refusals.set(key, refusal);
  }

  /** A trial has passed. Whatever was mended may have held up the others too. */
  releaseAll(): void {
    this.#refusals.clear();
    this.#isTrialDue = false;
  }

  allowTrial(): void {
    this.#isTrialDue = this.count > 0;
  }

  /** Gives the query to try, if a trial is due. Those that have left the screen are then forgotten. */
  nextTrial(onScreen: Watched[]): Watched | undefined {
    if (!this.#isTrialDue) return undefined;
    for (const key of this.#refusals.keys()) {
      if (!onScreen.some((one) => one.key === key)) this.#refusals.delete(key);
    }
    const [next] = this.#refusals.keys();
    this.#isTrialDue = next !== undefined;
    return onScreen.find(({ key }) => key === next);
  }
}
