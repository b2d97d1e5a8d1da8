import type { KyselyPlugin, Transaction } from "kysely";
import { HandlerEnded, WriteInAnswer } from "./errors.ts";

const WRITES = new Set(["InsertQueryNode", "UpdateQueryNode", "DeleteQueryNode", "MergeQueryNode"]);

/**
 * Stands between a handler and its transaction. A handler that has timed out, or has left a promise running,
 * cannot be stopped. Closing the fence keeps it from writing into the work of the next handler.
 */
export class Fence implements KyselyPlugin {
  #closed = false;
  readonly #readOnly: boolean;

  constructor({ readOnly }: { readOnly: boolean }) {
    this.#readOnly = readOnly;
  }

  close(): void {
    this.#closed = true;
  }

  throwIfClosed(): void {
    if (this.#closed) throw new HandlerEnded();
  }

  /** Throws unless the handler may run such a statement now. */
  admit({ isWrite }: { isWrite: boolean }): void {
    this.throwIfClosed();
    if (this.#readOnly && isWrite) throw new WriteInAnswer();
  }

  around(db: Transaction<unknown>): Transaction<unknown> {
    const fenced = db.withPlugin(this);
    // A statement that is already compiled passes no plugin on its way in.
    const executor = fenced.getExecutor();
    const provideConnection = executor.provideConnection.bind(executor);
    executor.provideConnection = (consumer) => {
      this.throwIfClosed();
      return provideConnection(consumer);
    };
    return fenced;
  }

  transformQuery({ node }: Parameters<KyselyPlugin["transformQuery"]>[0]): typeof node {
    this.admit({ isWrite: WRITES.has(node.kind) });
    return node;
  }

  async transformResult({ result }: Parameters<KyselyPlugin["transformResult"]>[0]): Promise<typeof result> {
    return result;
  }
}
