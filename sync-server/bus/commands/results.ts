import { InvalidMessage } from "../../../shared/bus/errors.ts";
import type { CommandType } from "../../../shared/bus/messages/declarations.ts";
import { encodeOutput } from "../../../shared/bus/messages/output.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { WireAcceptance } from "../../../shared/bus/protocol/wire.ts";

/** Collects what a batch's consumers return, for its outcome. A bad result throws, which undoes the batch. */
export class Results {
  readonly #values: unknown[] = [];
  readonly #parsed: number[] = [];
  #bytes = 0;

  add({ name, result }: CommandType, returned: unknown): void {
    if (!result) {
      this.#values.push(null);
      return;
    }
    const { data = null, parsed } = encodeOutput(`${name}.result`, result, returned);
    const json = JSON.stringify(data);
    this.#bytes += Buffer.byteLength(json);
    if (this.#bytes > LIMITS.resultBytes) {
      throw new InvalidMessage(
        `${name}.result: a batch's results may have ${LIMITS.resultBytes} bytes. Return an id, and query the rest.`,
      );
    }
    if (parsed) this.#parsed.push(this.#values.length);
    // A copy, since a later consumer of the batch may change the object.
    this.#values.push(JSON.parse(json));
  }

  /** Gives `undefined` where no command declares a result. */
  toOutcome(): WireAcceptance | undefined {
    if (this.#bytes === 0) return undefined;
    return {
      status: "accepted",
      results: this.#values,
      ...(this.#parsed.length > 0 && { parsed: this.#parsed }),
    };
  }
}
