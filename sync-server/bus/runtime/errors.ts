// What the server throws at a handler, or on its behalf. Each reaches the app's `onError` hook.
// A mistake in a declaration, an option or an argument is a `TypeError` instead.
import type { WireMessage } from "../../../shared/bus/protocol/wire.ts";

/** No declaration has the message's name and kind, or a newer release of the app wrote it. */
export class UnknownMessage extends Error {
  override name = "UnknownMessage";

  constructor({ name, version = 1 }: WireMessage) {
    super(`This server does not know version ${version} of the message ${JSON.stringify(name)}.`);
  }
}

export class HandlerTimeout extends Error {
  override name = "HandlerTimeout";

  constructor(ms: number) {
    super(`The handler took longer than ${ms} ms.`);
  }
}

/** A handler used its context after it had returned or timed out. */
export class HandlerEnded extends Error {
  override name = "HandlerEnded";

  constructor() {
    super("This handler has ended. Await all of its work before it returns.");
  }
}

export class WriteInAnswer extends Error {
  override name = "WriteInAnswer";

  constructor() {
    super("An answer changes nothing: write and send from a consumer instead.");
  }
}

export class EndlessSagas extends Error {
  override name = "EndlessSagas";

  constructor() {
    super("Sagas keep triggering each other, with no end.");
  }
}

export class ReceiptPurged extends Error {
  override name = "ReceiptPurged";

  constructor() {
    super("This batch is older than the receipts that were kept, so it may have run already.");
  }
}
