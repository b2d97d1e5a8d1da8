/** Carries "these streams moved" between nodes. Only a hint: a lost one delays, and loses nothing. */
export interface Wakeups {
  announce(streams: readonly string[]): void;
  /** Returns a function that stops listening. What `failed` is given goes to the `onError` hook. */
  listen(moved: (streams: readonly string[]) => void, failed: (error: unknown) => void): () => Promise<void>;
}
