import { inWaves, type JobDevice, openJobDevice, TITLE } from "../load/job-device.ts";
import { withServers } from "../server-process.ts";
import { interleave, mean, type Samples } from "../statistics.ts";

export const SCALES = { usual: 1, tenfold: 10 };
export const SIZES = ["usual", "tenfold"] as const;

const USERS = 1000;
const TEAM_SIZE = 10;
const JOBS_EACH = 20;
const BUSY_TEAMS = 32;
/** What a busy team's editor adds at the usual size. So the scopes and the history that are measured grow too. */
const BUSY_JOBS = 100;
const ROUNDS_IN_SAMPLE = 70;
const SAMPLES = 7;

interface BusyTeam {
  editor: JobDevice;
  reader: JobDevice;
  jobIds: string[];
}

/** Every row comes by a command of its own, which leaves its receipt and its place in two scopes' streams. */
async function addJobs(device: JobDevice, user: number, prefix: string, count: number): Promise<string[]> {
  const team = `team${Math.floor(user / TEAM_SIZE)}`;
  const jobs = Array.from({ length: count }, (_, index) => ({
    id: `${prefix}-${user}-${index}`,
    team,
    title: TITLE,
  }));
  await device.send("AddJob", jobs);
  return jobs.map(({ id }) => id);
}

async function fill(port: number, scale: number): Promise<BusyTeam[]> {
  await inWaves(USERS * scale, 20, async (user) => {
    const device = await openJobDevice(port, `user${user}`);
    await addJobs(device, user, "job", JOBS_EACH);
    device.connection.close();
  });
  return inWaves(BUSY_TEAMS, 4, async (index) => {
    const user = index * 3 * scale * TEAM_SIZE;
    const editor = await openJobDevice(port, `user${user}`);
    const reader = await openJobDevice(port, `user${user + 1}`);
    const jobIds = await addJobs(editor, user, "busy", BUSY_JOBS * scale);
    if ((await reader.catchUp()) !== TEAM_SIZE * JOBS_EACH + jobIds.length)
      throw new Error("A device did not get its team's rows.");
    return { editor, reader, jobIds };
  });
}

/** In each team at once, one member edits a row, and then another polls for it. Gives the time for each. */
async function editAndPoll(teams: BusyTeam[]): Promise<{ command: number; poll: number }> {
  const title = `${TITLE} ${Math.random()}`;
  const start = performance.now();
  await Promise.all(
    teams.map(({ editor, jobIds }) =>
      editor.send("RenameJob", [{ id: jobIds[Math.floor(Math.random() * jobIds.length)], title }]),
    ),
  );
  const edited = performance.now();
  await Promise.all(
    teams.map(async ({ reader }) => {
      const rows = reader.take(await reader.connection.post("/bus/v1/poll", reader.nextPoll()));
      if (rows.length !== 1 || rows[0]?.title !== title) throw new Error("A poll did not bring the edit.");
    }),
  );
  return { command: (edited - start) / teams.length, poll: (performance.now() - edited) / teams.length };
}

/** The two servers take turns after each round. The first sample warms them up. */
async function timeBoth(teams: Record<string, BusyTeam[]>): Promise<Record<string, Samples>> {
  const commands: Samples = { usual: [], tenfold: [] };
  const polls: Samples = { usual: [], tenfold: [] };
  for (let sample = 0; sample <= SAMPLES; sample++) {
    const pollTimes: Samples = { usual: [], tenfold: [] };
    const commandTimes = await interleave(SIZES, ROUNDS_IN_SAMPLE, async (size) => {
      const { command, poll } = await editAndPoll(teams[size]);
      pollTimes[size].push(poll);
      return command;
    });
    // Not the median, which would leave out the checkpoints that a large database pays more for.
    for (const size of sample > 0 ? SIZES : []) {
      commands[size].push(mean(commandTimes[size]));
      polls[size].push(mean(pollTimes[size]));
    }
  }
  return { "server, ms for a command": commands, "server, ms for a poll": polls };
}

/** The usual server has 1,000 users, 1,100 scopes, and 23,200 rows and past commands. */
export function onServer(): Promise<Record<string, Samples>> {
  const envOf = (scale: number): Record<string, string> => ({
    USERS: String(USERS * scale),
    TEAM_SIZE: String(TEAM_SIZE),
  });
  return withServers(
    ["team-jobs"],
    ([usual]) =>
      withServers(
        ["team-jobs"],
        async ([tenfold]) => {
          const servers = { usual, tenfold };
          const [usualTeams, tenfoldTeams] = await Promise.all(
            SIZES.map((size) => fill(servers[size].port, SCALES[size])),
          );
          const teams = { usual: usualTeams, tenfold: tenfoldTeams };
          const times = await timeBoth(teams);
          const heap = await interleave(
            SIZES,
            1,
            async (size) => (await servers[size].usage()).heapBytes / 1e6,
          );
          return { ...times, "server, MB of heap under the same load": heap };
        },
        envOf(SCALES.tenfold),
      ),
    envOf(SCALES.usual),
  );
}
