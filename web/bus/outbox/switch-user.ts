import { type Random, randomId } from "../../../shared/bus/random.ts";
import { dropCachedFiles, dropUnsentFile } from "../storage/files.ts";
import type { Parked } from "../storage/format.ts";
import { type Account, decodeAccount, encodeAccount, newAccount } from "../storage/state.ts";
import type { Writer } from "../storage/store.ts";
import type { Update } from "../storage/updates.ts";
import { readBatchesFrom, writeRun } from "./log.ts";

async function readUnsentWork(writer: Writer, account: Account): Promise<Parked | undefined> {
  const batches = await readBatchesFrom(writer, account.settled + 1);
  const problems = await writer.range("problem");
  const hasFiles = (await writer.range("file unsent")).some(({ client }) => client === account.client);
  return batches.length || problems.length || hasFiles
    ? { account: encodeAccount(account), batches, problems }
    : undefined;
}

function unpark(writer: Writer, { account, batches, problems }: Parked): Account {
  for (const batch of batches) writeRun(writer, [batch]);
  for (const problem of problems) writer.put("problem", problem.id, problem);
  return decodeAccount(account);
}

/** Wipes everything of the last user's but their unsent work, and brings back the next user's. */
export async function switchUser(
  { writer, state }: Update,
  user: string | null,
  random: Random,
): Promise<void> {
  if ((state.account?.user ?? null) === user) return;

  await dropCachedFiles(writer);
  // A send whose bytes are still being stored will fail, now that its user is going.
  for (const file of await writer.range("file unsent"))
    if (file.batches.length === 0) dropUnsentFile(writer, file);

  const parked = await writer.range("parked");
  const unsent = state.account && (await readUnsentWork(writer, state.account));
  if (unsent) parked.push(unsent);

  writer.clear();
  state.cacheDropRevision = state.revision;
  state.userSwitchRevision = state.revision;
  state.cacheCost = 0;
  state.outboxVersion++;
  state.lastContact = undefined;
  state.account = user === null ? undefined : newAccount(user, randomId(random));

  for (const work of parked) {
    if (work.account.user === user) state.account = unpark(writer, work);
    else writer.put("parked", work.account.user, work);
  }
}
