/** Reads the server's database at once. In the middle of a transaction, it sees what that has written. */
export class ServerView {
  #peek;

  constructor(database) {
    this.#peek = database.peek;
  }

  ledger() {
    return this.#peek("select * from ledger");
  }

  /** A row for each time that a command named the photo. */
  namingsOf({ id }) {
    return this.#peek("select * from photos").filter((row) => row.id === id);
  }

  /** Whether an accepted command names it, and none has dropped it since. */
  isWanted(photo) {
    return this.namingsOf(photo).some(({ dropped }) => !dropped);
  }

  isBarred(reader, { owner }) {
    return this.#peek("select * from bars").some((bar) => bar.reader === reader && bar.owner === owner);
  }

  /** `undefined` where the bus has no record of it. */
  stateOf({ id }) {
    return this.#peek("select id, state from bus_files").find((row) => row.id === id)?.state;
  }

  /** Whether the server has yet to get the bytes for the first time. */
  isAwaited(photo) {
    const wasDropped = this.namingsOf(photo).some(({ dropped }) => dropped);
    return this.stateOf(photo) === "awaited" && !wasDropped;
  }

  bytesOf({ id }) {
    const chunks = this.#peek("select file, bytes from bus_file_chunks order by start");
    return Buffer.concat(chunks.filter(({ file }) => file === id).map(({ bytes }) => bytes));
  }
}
