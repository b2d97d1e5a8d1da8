import type { Collection } from "../../../shared/bus/messages/declarations.ts";
import { isShallowlyEqual } from "../client/live.ts";
import type { Client, Live, ViewOptions, ViewState } from "../client/types.ts";

export type PickView<Row> = (
  collection: Collection<Row>,
  options: ViewOptions<Row>,
  dependencies: readonly unknown[] | undefined,
) => Live<ViewState<Row>>;

/**
 * For a UI library that runs a component once, and so has no `useMemo`. Views that have the same `where` and
 * `compare` share their sorted rows, so this makes new copies of the two exactly when `dependencies` change.
 */
export function createViewPicker<Row>(client: Client): PickView<Row> {
  let last: { dependencies: readonly unknown[]; rules: ViewOptions<Row> } | undefined;

  return (collection, options, dependencies) => {
    if (!dependencies) return client.view(collection, options);
    const { where, compare, limit } = options;
    if (!last || !isShallowlyEqual(dependencies, last.dependencies)) {
      const rules = { where: where?.bind(undefined), compare: compare?.bind(undefined) };
      last = { dependencies: [...dependencies], rules };
    }
    return client.view(collection, { ...last.rules, limit });
  };
}
