import type { Collection, Query } from "./declarations.ts";

export interface Prediction {
  readonly kind: "prediction";
  readonly target: Query | Collection;
  /** The row's key, where the target is a collection. */
  readonly row?: string;
  apply(current: unknown): unknown;
}

/** What a command changes: a query to refresh, or a prediction of the result. */
export type Affected = Query | Prediction;

/**
 * Says how a response will look once the command has run. `apply` must not change its argument.
 *
 * @example
 * predict(MyNotes(), (notes) => [...notes, text]);
 */
export function predict<Response>(
  target: Query<Response>,
  apply: (current: Response) => NoInfer<Response>,
): Prediction {
  return { kind: "prediction", target, apply };
}

/**
 * Says how one row of a collection will look. `undefined` stands for no row, in and out.
 *
 * @example
 * predictRow(Sites, id, (site) => site && { ...site, name });
 */
export function predictRow<Row>(
  target: Collection<Row>,
  key: string,
  apply: (current: Row | undefined) => NoInfer<Row> | undefined,
): Prediction {
  return { kind: "prediction", target, row: key, apply };
}

/** A query's key ends in `)`, which no name may contain, so it cannot collide with a collection's. */
export function cacheKey(target: Query | Collection): string {
  return target.kind === "query" ? target.key : target.name;
}
