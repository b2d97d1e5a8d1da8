/** A list of changes, with each one's followers after it. */
export function withFollowers(changes) {
  return changes.flatMap((change) => [change, ...(change.followers ?? [])]);
}
