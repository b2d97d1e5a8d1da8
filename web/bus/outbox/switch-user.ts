import { type Random, randomId } from "../../../shared/bus/random.ts";
import type { Change } from "../storage/updates.ts";
import { putRun } from "./history.ts";

/** Wipes all of the last user's but their unsent work, and brings back the next one's. */
export async function switchUser(
  { writer, state }: Change,
  user: string | null,
  random: Random,
): Promise<void> {
  const { account } = state;
  if ((account?.user ?? null) === user) return;

  const parked = await writer.range("parked");
  if (account) {
    const runs = await writer.range("log", account.settled + 1);
    const batches = runs.flat().filter(({ sequence }) => sequence > account.settled);
    const problems = await writer.range("problem");
    if (batches.length || problems.length) parked.push({ account, batches, problems });
  }

  writer.clear();
  state.wiped = state.switched = state.revision;
  state.weight = 0;
  state.edits++;
  state.lastContact = undefined;
  state.account =
    user === null
      ? undefined
      : {
          user,
          client: randomId(random),
          last: 0,
          settled: 0,
          generation: 0,
          undone: 0,
          failed: [],
          days: [],
        };

  for (const own of parked) {
    if (own.account.user !== user) {
      writer.put("parked", own.account.user, own);
      continue;
    }
    state.account = own.account;
    for (const batch of own.batches) putRun(writer, [batch]);
    for (const problem of own.problems) writer.put("problem", problem.id, problem);
  }
}
