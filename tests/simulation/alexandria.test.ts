import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { dueDay } from "../../shared/library/due-days.ts";
import * as m from "../../shared/library/messages.ts";
import { moveBookTo } from "../../shared/library/queue.ts";
import { migrate } from "../../sync-server/library/database/migrate.ts";
import { addTitles } from "../../sync-server/library/features/catalogue/add-titles.ts";
import { libraryDefinition } from "../../sync-server/library/features/definition.ts";
import { enrol } from "../../sync-server/library/features/members/membership.ts";
import { foundLibrary } from "../../sync-server/library/host/found-library.ts";
import { simulate } from "../../test-kit/index.ts";

const NOW = Date.parse("2031-03-03T10:00:00Z");
const BOOKS = ["Emma", "Persuasion", "Dracula", "Walden", "Cranford"].map((title, index) => ({
  id: title.toLowerCase(),
  title,
  author: index < 2 ? "Jane Austen" : "",
}));
const USERS = [
  { id: "ann", role: "member" },
  { id: "ben", role: "member" },
  { id: "lib", role: "librarian" },
  { id: "lou", role: "librarian" },
];

async function populate(work) {
  await foundLibrary(work, "real");
  await addTitles(
    work,
    BOOKS.map((book) => ({ ...book, barcodes: [book.id] })),
  );
  for (const { id, role } of USERS)
    await enrol(work, { id, name: id, email: "", card: id, role, hasAccount: true });
}

const day = (days) => dueDay(NOW, { timeZone: "UTC", loanDays: days });

/** Each gives a command, or nothing where the screen offers none. */
function memberMoves({ pick, below, read }) {
  const queue = read(m.MyQueue()) ?? [];
  const [queued, loan, notice] = [queue, read(m.MyBooksAtHome()), read(m.MyNotices())].map((all) =>
    pick(all ?? []),
  );
  const address = {
    street: "1 Mill Lane",
    city: "York",
    postcode: pick(["YO1 7HH", "wrong"]),
    country: "GB",
  };
  return [
    m.AddBookToQueue({ book: pick(BOOKS) }),
    m.AddBookToQueue({ book: pick(BOOKS) }),
    m.UpdateAddress({ address }),
    queued && m.RemoveBookFromQueue({ bookId: queued.id }),
    queued && moveBookTo(queue, queued.id, below(queue.length)),
    loan && m.RenewMyLoan({ loanId: loan.loanId, dueOn: loan.dueOn }),
    notice && m.DismissNotice({ id: notice.id }),
  ];
}

function staffMoves({ pick, below, read }) {
  const rows = [m.Catalogue, m.Copies, m.Loans, m.Holds, m.Members, m.Conflicts];
  const [title, copy, loan, hold, member, conflict] = rows.map((all) => pick(read(all).values()));
  const id = `n${below(1e9)}`;
  const lend =
    copy &&
    m.CheckOut({
      loanId: id,
      barcode: copy.barcode,
      bookId: copy.bookId,
      memberId: pick(USERS).id,
      dueOn: day(21),
    });
  return [
    lend,
    lend,
    m.AddTitle({ id, title: `Title ${id}` }),
    m.AddMember({ id, name: id, email: "", card: id, planId: "standard" }),
    m.ChangeSettings({ changes: pick([{ announcement: id }, { queueLimit: 1 + below(4) }]) }),
    m.SavePlan({ id: pick(["standard", "large"]), name: id, booksAllowed: below(4), monthlyCost: 0 }),
    m.RemovePlan({ id: "large" }),
    title &&
      m.EditTitle({ id: title.id, changes: pick([{ shelf: id }, { year: below(2000) }, { title: id }]) }),
    title && m.AddCopy({ barcode: id, bookId: title.id }),
    title && m.SetCover({ bookId: title.id, cover: null }),
    title && m.RemoveTitle({ id: title.id }),
    copy && m.RemoveCopy(copy),
    loan && m.CheckIn({ barcode: loan.barcode, loanId: loan.id }),
    loan && m.RenewLoan({ loanId: loan.id, barcode: loan.barcode, dueOn: day(22 + below(30)) }),
    hold && pick([m.PickHold, m.CancelHold])({ id: hold.id }),
    member && m.EditMember({ id: member.id, changes: { name: id } }),
    conflict && m.ResolveConflict({ id: conflict.id }),
  ];
}

async function act(turn) {
  const { user, pick, below, read, attach } = turn;
  if (user.role === "member") return pick(memberMoves(turn).filter(Boolean));
  const title = pick(read(m.Catalogue).values());
  if (!title || below(6) > 0) return pick(staffMoves(turn).filter(Boolean));
  const cover = await attach(new Blob([`Photo ${below(1e9)}`], { type: "image/jpeg" }));
  return m.SetCover({ bookId: title.id, cover });
}

const ids = (books) => books.map(({ id }) => id);

/** The predictions that claim less than the whole result. */
function agrees({ name, predicted, confirmed }) {
  if (name === "SubscriptionDetails") return isDeepStrictEqual(predicted.pendingAddress, confirmed.address);
  // The server knows whether the title has been edited since the member saw it.
  if (name === "MyQueue") return isDeepStrictEqual(ids(predicted), ids(confirmed));
  if (name === "MyBooksAtHome") return predicted.length === confirmed.length;
  // The server corrects the time of a loan for the device's clock.
  if (name === "Loans" && predicted)
    return isDeepStrictEqual({ ...predicted, lentAt: confirmed?.lentAt }, confirmed);
  // It numbers each new title.
  if (name === "Catalogue" && predicted)
    return isDeepStrictEqual({ number: confirmed?.number, ...predicted }, confirmed);
  // It sets the last day to collect a hold when it hears that it was fetched.
  if (name === "Holds" && predicted)
    return isDeepStrictEqual({ ...predicted, collectBy: confirmed?.collectBy }, confirmed);
  return undefined;
}

test("Alexandria's screens converge under faults, and its predictions agree with its consumers", async () => {
  const report = await simulate({
    ...libraryDefinition,
    migrate,
    populate,
    now: NOW,
    users: USERS,
    screens: ({ role }) =>
      role === "member"
        ? [m.MyQueue, m.MyHolds, m.MyBooksAtHome, m.MyNotices, m.SubscriptionDetails, m.LibrarySettings].map(
            (ask) => ask(),
          )
        : [m.Catalogue, m.Copies, m.Loans, m.Holds, m.Members, m.Conflicts, m.Plans(), m.LibrarySettings()],
    act,
    agrees,
    seeds: Number(process.env.SEEDS ?? 8),
  });
  expect(report.accepted).toBeGreaterThan(10 * report.seeds);
  expect(report.predictions).toBeGreaterThan(4 * report.seeds);
  expect(report.files).toBeGreaterThan(0);
});
