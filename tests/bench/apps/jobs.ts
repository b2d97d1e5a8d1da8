// The rows of the large scenarios. Servers, pages and checks all make the same ones from a row's number.
export interface Job {
  id: string;
  title: string;
  status: "open" | "done";
  /** An ISO date and time. No two jobs share one, so every library agrees on the order. */
  due: string;
}

/** How many rows a screen lists. */
export const JOBS_SHOWN = 50;

const WORDS = (
  "check replace photograph clean tighten measure report paint seal gauge valve pump filter boiler meter roof " +
  "north south east west upper lower spare broken leaking before after during the test visit inspection"
).split(" ");
const FIRST_DUE = Date.UTC(2030, 0, 1);

/** Scatters whole numbers over 32 bits, and gives no result twice. */
function scatter(number: number): number {
  const mixed = Math.imul(number ^ (number >>> 16), 0x45d9f3b);
  return Math.imul(mixed ^ (mixed >>> 16), 0x45d9f3b) >>> 0;
}

/** Neither the keys nor the due times follow the order in which the rows were made. */
export function inventJobs(count: number): Job[] {
  return Array.from({ length: count }, (_, index) => {
    const random = (draw: number): number => scatter(index * 16 + draw + 1);
    return {
      id: `job-${random(0).toString(36).padStart(7, "0")}`,
      title: Array.from({ length: 9 }, (_, word) => WORDS[random(word + 3) % WORDS.length]).join(" "),
      status: random(1) % 7 < 4 ? "open" : "done",
      due: new Date(FIRST_DUE + random(2) * 10).toISOString(),
    };
  });
}

export const isOpen = ({ status }: Job): boolean => status === "open";

export const byDue = (a: Job, b: Job): number => (a.due < b.due ? -1 : Number(a.due > b.due));

/** All that these jobs hold, a line for each. */
export const textOf = (jobs: readonly Job[]): string =>
  jobs.map(({ id, title, status, due }) => `${due} ${status} ${id} ${title}`).join("\n");
