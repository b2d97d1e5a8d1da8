import { expect, test } from "vitest";
import * as m from "../../../shared/library/messages.ts";
import { onEachDatabase } from "../../support/database.ts";
import { ACCEPTED, startLibrary } from "./test-library.ts";

const namesIn = (changes) => changes.flatMap(({ commands }) => commands.map(({ name }) => name));

/** Sends each batch offline, and has them arrive while the desk's user is only a member. */
async function refuseAll(desk, batches) {
  desk.goOffline();
  for (const batch of batches) await desk.send(...[batch].flat());
  await desk.signIn({ id: "lib", role: "member" });
  await desk.goOnline();
  await desk.signIn({ id: "lib", role: "librarian" });
  return desk.client.changes.get();
}

onEachDatabase((fresh) => {
  test("all that builds on a refused title is one problem, and one retry carries it all out", async () => {
    const { bus, deviceOf, lend } = await startLibrary(await fresh());
    const desk = await deviceOf("lib");
    const book = { id: "new", title: "New", author: "" };
    const followers = [
      m.EditTitle({ id: "new", changes: { shelf: "Attic" } }),
      m.SetCover({ bookId: "new", cover: await desk.client.attach(new Blob(["x"], { type: "image/jpeg" })) }),
      m.AddCopy({ barcode: "N2", bookId: "new" }),
      m.RemoveCopy({ barcode: "N2", bookId: "new" }),
      m.AddBookToQueue({ book }),
      m.MoveBookInQueue({ bookId: "new", behind: [] }),
      m.RemoveBookFromQueue({ bookId: "new" }),
      lend("N1", "ann", { loanId: "first", bookId: "new" }),
      m.RenewLoan({ loanId: "first", barcode: "N1", dueOn: "2031-12-01" }),
      m.CheckIn({ loanId: "first", barcode: "N1" }),
    ];
    const added = [m.AddTitle(book), m.AddCopy({ barcode: "N1", bookId: "new" })];
    const [problem, ...others] = await refuseAll(desk, [added, ...followers]);
    expect(others).toEqual([]);
    expect(namesIn(problem.followers)).toEqual(followers.map(({ name }) => name));

    await desk.client.retry(problem.id);
    await bus.settle();
    expect(desk.client.changes.get()).toEqual([]);
    const { title, copies } = await desk.read(m.BookDetails({ bookId: "new" }));
    expect({ ...title, copies }).toMatchObject({ shelf: "Attic", cover: expect.any(String), copies: 1 });
    expect(await desk.read(m.LoanHistory({ barcode: "N1" }))).toMatchObject([
      { dueOn: "2031-12-01", returnedAt: expect.any(Number) },
    ]);
  });

  test("what builds on a refused member is listed under it, and other changes are not", async () => {
    const { deviceOf, lend } = await startLibrary(await fresh());
    const changes = await refuseAll(await deviceOf("lib"), [
      m.AddMember({ id: "dee", name: "Dee", email: "", card: "D", planId: "standard" }),
      m.EditMember({ id: "dee", changes: { name: "Deirdre" } }),
      m.EditMember({ id: "ann", changes: { name: "Anne" } }),
      m.ChangeRole({ id: "dee", role: "volunteer" }),
      lend("EMMA", "dee"),
    ]);
    expect(namesIn(changes)).toEqual(["AddMember", "EditMember"]);
    expect(namesIn(changes[0].followers)).toEqual(["EditMember", "ChangeRole", "CheckOut"]);
  });

  test("a refused copy holds back nothing that is done to another title's copy with its barcode", async () => {
    const { deviceOf, lend } = await startLibrary(await fresh());
    const desk = await deviceOf("lib");
    for (const barcode of ["EMMA", "WALDEN"]) {
      expect(await desk.run(m.AddCopy({ barcode, bookId: "gone" }))).toMatchObject({ code: "no-such-title" });
    }
    expect(await desk.run(lend("EMMA", "ann", { bookId: "emma" }))).toEqual(ACCEPTED);
    expect(await desk.run(m.RemoveCopy({ barcode: "WALDEN", bookId: "walden" }))).toEqual(ACCEPTED);
    expect(await desk.run(m.RemoveCopy({ barcode: "EMMA", bookId: "gone" }))).toMatchObject({
      code: "bus/dependency",
    });
  });

  test("a loan is recorded even where its new copy is refused for good", async () => {
    const { deviceOf, lend } = await startLibrary(await fresh());
    const [desk, other] = [await deviceOf("lib"), await deviceOf("lib")];
    desk.goOffline();
    await desk.send(m.AddCopy({ barcode: "W2", bookId: "walden" }));
    await desk.send(lend("W2", "ann", { bookId: "walden" }));
    await other.run(m.RemoveTitle({ id: "walden" }));
    await desk.goOnline();
    expect(await other.rows(m.Loans)).toMatchObject([{ barcode: "W2", memberId: "ann" }]);
    expect(await other.rows(m.Conflicts)).toMatchObject([{ kind: "unknown-copy" }]);
  });
});
