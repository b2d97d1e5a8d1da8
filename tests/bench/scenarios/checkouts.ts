import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CheckOut } from "../../../shared/library/loans.ts";
import { ChangeRole } from "../../../shared/library/members.ts";
import { ChangeSettings } from "../../../shared/library/settings.ts";
import { shippedCommand } from "../../support/installed-package.ts";
import { startPostgres } from "../../support/postgres.ts";
import { ServerProcess } from "../../support/server-process.ts";
import { inventBooks } from "../invented-books.ts";
import { Desk } from "../load/desk.ts";
import { interleave, median, type Result, result, type Samples, summarise } from "../statistics.ts";

const DESKS = 8;
const TITLES = 10_000;
const MEMBERS = 2000;
const ROUNDS = 3;
/** A round ends at whichever comes first. The count keeps a fast machine within each user's rate limit. */
const ROUND = { ms: 2000, loans: 800 };
const LOAN_MS = 21 * 86_400_000;

const WATCHING = "each desk polls for the others' loans";
const SENDING = "no desk polls";

interface Measured {
  samples: Samples;
  /** How many requests got a 503. */
  refused: number;
}

function describe(database: string, { samples, refused }: Measured): string[] {
  const lines = [...summarise(samples, "a second"), `requests that got a 503: ${refused}`];
  return lines.map((line) => `${database}, ${line}`);
}

async function fill(server: ServerProcess): Promise<void> {
  const [books, members] = [join(server.folder, "books.csv"), join(server.folder, "members.csv")];
  const titles = inventBooks(TITLES).map(
    ({ title, author, isbn }, at) => `${title},${author},${isbn},X${at}`,
  );
  writeFileSync(books, ["Title,Author,ISBN,Barcode", ...titles].join("\n"));
  const people = Array.from({ length: MEMBERS }, (_, at) => `Reader ${at},C${at}`);
  writeFileSync(members, ["Name,Card", ...people].join("\n"));
  await server.json("import", books);
  await server.json("import", members, "--members");
}

/** Each desk has an account and a session of its own. */
async function openDesks(url: string): Promise<Desk[]> {
  const librarian = await Desk.open(url, "/api/demo-sign-in", { role: "librarian" });
  await librarian.send(ChangeSettings({ changes: { signUpOpen: true } }));
  const desks: Desk[] = [];
  for (let index = 0; index < DESKS; index++) {
    const account = { name: `Desk ${index}`, email: `${index}@example.org`, password: "a long password" };
    const desk = await Desk.open(url, "/api/sign-up", account);
    await librarian.send(ChangeRole({ id: desk.user, role: "librarian" }));
    desks.push(desk);
  }
  librarian.close();
  return desks;
}

/** Every desk lends one book after another, each to the next member, with no pause. */
async function lendBooks(desks: Desk[]): Promise<Measured> {
  const [{ Copies, Members, Loans }] = await Promise.all(desks.map((desk) => desk.catchUp()));
  const copies = Copies.filter(({ barcode }) => barcode.startsWith("X"));
  const members = Members.filter(({ card }) => card.startsWith("C"));
  const dueOn = new Date(Date.now() + LOAN_MS).toISOString().slice(0, 10);
  let lent = 0;

  async function round(way: string): Promise<number> {
    const [start, lentBefore] = [performance.now(), lent];
    const goesOn = (): boolean => performance.now() - start < ROUND.ms && lent - lentBefore < ROUND.loans;
    const polling = desks.map(async (desk) => {
      while (way === WATCHING && goesOn()) await desk.poll(500);
    });
    const lending = desks.map(async (desk) => {
      while (goesOn()) {
        const { barcode, bookId } = copies[lent];
        const memberId = members[lent++ % members.length].id;
        await desk.send(
          CheckOut({ loanId: randomUUID(), barcode, bookId, memberId, dueOn, overLimit: false }),
        );
      }
    });
    const ending = Promise.all(lending).then(() => performance.now());
    const [end] = await Promise.all([ending, ...polling]);
    await Promise.all(desks.map((desk) => desk.catchUp()));
    return ((lent - lentBefore) * 1000) / (end - start);
  }

  await round(WATCHING);
  const samples = await interleave([WATCHING, SENDING], ROUNDS, round);
  for (const { loansSeen } of desks) {
    if (loansSeen !== Loans.length + lent) throw new Error(`A desk has ${loansSeen} loans, after ${lent}.`);
  }
  return { samples, refused: desks.reduce((sum, desk) => sum + desk.timesUnavailable, 0) };
}

async function measureCheckouts(env: Record<string, string>): Promise<Measured> {
  const options = { bin: await shippedCommand(), env: { DAILY_BACKUPS: "0", ...env } };
  const server = await ServerProcess.create(options);
  let desks: Desk[] = [];
  try {
    await fill(server);
    await server.start();
    desks = await openDesks(server.url);
    return await lendBooks(desks);
  } finally {
    for (const desk of desks) desk.close();
    await server.close();
  }
}

/** Alexandria's check-outs a second on SQLite, against the same with no desk keeping its screen up to date. */
export async function checkouts(): Promise<Result> {
  const onSqlite = await measureCheckouts({});
  const postgres = await startPostgres();
  const onPostgres = await measureCheckouts({ DATABASE_URL: postgres.url }).finally(postgres.close);
  const details = [...describe("SQLite", onSqlite), ...describe("PostgreSQL", onPostgres)];
  const { samples } = onSqlite;
  return result(median(samples[WATCHING]), median(samples[SENDING]), "check-outs a second", details);
}
