import type { KyselyPlugin, Transaction } from "kysely";

const WRITES = new Set(["InsertQueryNode", "UpdateQueryNode", "DeleteQueryNode", "MergeQueryNode"]);

export const READ_ONLY = "An answer changes nothing: write and send from a consumer instead.";

/** Keeps a handler that outlives its turn from writing into the transaction of the next. */
export class Fence implements KyselyPlugin {
  closed = false;
  readonly #readOnly: boolean;

  constructor(readOnly = false) {
    this.#readOnly = readOnly;
  }

  check(): void {
    if (this.closed) throw new Error("This handler has ended. Await all of its work before it returns.");
  }

  around(db: Transaction<unknown>): Transaction<unknown> {
    return db.withPlugin(this);
  }

  transformQuery({ node }: Parameters<KyselyPlugin["transformQuery"]>[0]): typeof node {
    this.check();
    if (this.#readOnly && WRITES.has(node.kind)) throw new Error(READ_ONLY);
    return node;
  }

  async transformResult({ result }: Parameters<KyselyPlugin["transformResult"]>[0]): Promise<typeof result> {
    return result;
  }
}
