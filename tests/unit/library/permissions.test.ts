import { expect, test } from "vitest";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import { EMAIL_ROUTES } from "../../../shared/library/email-routes.ts";
import * as messages from "../../../shared/library/messages.ts";
import { BACKUP_PATH, OPERATOR_ROUTES } from "../../../shared/library/operator.ts";
import { PUBLIC_ROUTES } from "../../../shared/library/public-catalogue.ts";
import { libraryDefinition } from "../../../sync-server/library/features/definition.ts";
import { onEachDatabase } from "../../support/database.ts";
import { openNode } from "./http-library.ts";

const ROLES = ["member", "volunteer", "librarian"];
const address = { street: "7 Unlikely Lane", city: "Sampleton", postcode: "ZE1 0AA", country: "GB" };
const loan = { loanId: "demo-B003", barcode: "B003", dueOn: "2999-01-01" };

/** What the least role that may use it can use, with a valid input. Written apart from the server's own table. */
const WALK = {
  member: {
    MyAccount: undefined,
    MyEmailReminders: undefined,
    ChooseEmailReminders: { wanted: false },
    MyQueue: undefined,
    MyRecommendations: undefined,
    MyHolds: undefined,
    MyBooksAtHome: undefined,
    MyNotices: undefined,
    SubscriptionDetails: undefined,
    LibrarySettings: undefined,
    Plans: undefined,
    Catalogue: undefined,
    SearchCatalogue: { text: "persuasion" },
    BookDetails: { bookId: "persuasion" },
    UnavailableTitles: undefined,
    WaitingLine: { bookId: "persuasion" },
    AddBookToQueue: { book: { id: "walden", title: "", author: "" } },
    RemoveBookFromQueue: { bookId: "emma" },
    MoveBookInQueue: { bookId: "emma", behind: [] },
    RenewMyLoan: loan,
    UpdateAddress: { address: { ...address, street: "2 Other Road" } },
    DismissNotice: { id: "any" },
    LinkPushDevice: { id: "any" },
  },
  volunteer: {
    Copies: undefined,
    Loans: undefined,
    Holds: undefined,
    Members: undefined,
    Conflicts: undefined,
    LoanHistory: { memberId: "demo-member" },
    AddTitle: { id: "new", title: "New" },
    EditTitle: { id: "emma", changes: {} },
    SetCover: { bookId: "emma", cover: null },
    AddCopy: { barcode: "X1", bookId: "emma" },
    SetCopyState: { barcode: "X1", state: null },
    RemoveCopy: { barcode: "X1" },
    UndoScan: { barcode: "X1", bookId: "emma" },
    CheckOut: { ...loan, loanId: "new", barcode: "B001", memberId: "pretend-class" },
    CheckIn: { barcode: "B001" },
    RenewLoan: loan,
    Queues: undefined,
    PlaceHold: { memberId: "pretend-class", bookId: "emma" },
    TakeBackHold: { memberId: "pretend-class", bookId: "emma" },
    PickHold: { id: "any" },
    CancelHold: { id: "any" },
    Stocktakes: undefined,
    ShelfScans: undefined,
    StocktakeMovements: undefined,
    StartStocktake: undefined,
    ScanShelf: { id: "scan", barcode: "B001", shelf: "Fiction" },
    MarkReshelved: { id: "scan" },
    UndoShelfScan: { id: "scan" },
    AddMember: { id: "new", name: "New", email: "", card: "X1", planId: "standard" },
    EditMember: { id: "demo-member", changes: {} },
  },
  librarian: {
    RemoveTitle: { id: "new" },
    ResolveConflict: { id: "any" },
    CloseStocktake: { startedAt: 1 },
    ChangeRole: { id: "sample-reader", role: "volunteer" },
    LoanReport: { period: "all" },
    RecountReports: undefined,
    ChangeSettings: { changes: { queueLimit: 5 } },
    SetWeekdayClosed: { weekday: 0, closed: false },
    SaveClosure: { id: "new", name: "New", from: "2001-01-01", to: "2001-01-01" },
    RemoveClosure: { id: "new" },
    SavePlan: { id: "new", name: "New", booksAllowed: 1, monthlyCost: 0 },
    RemovePlan: { id: "new" },
  },
};

const LIBRARIANS_ROUTES = [
  [ACCOUNT_ROUTES.invite, { role: "librarian" }],
  [ACCOUNT_ROUTES.createResetLink, { memberId: "demo-member" }],
  [ACCOUNT_ROUTES.exportMember, { memberId: "demo-member" }],
  [ACCOUNT_ROUTES.inviteGroup, { group: "5B" }],
  [ACCOUNT_ROUTES.mergeMembers, { keptId: "sample-reader", otherId: "pretend-class" }],
  [ACCOUNT_ROUTES.eraseMember, { memberId: "example-family" }],
  [EMAIL_ROUTES.invite, { role: "librarian", address: "new@test.invalid" }],
  [EMAIL_ROUTES.resetLink, { memberId: "demo-member" }],
  [{ method: "POST", path: BACKUP_PATH }, {}],
  [OPERATOR_ROUTES.report],
  [OPERATOR_ROUTES.retry, { id: "any" }],
  [OPERATOR_ROUTES.discard, { id: "any" }],
];

function use(visitor, name, input) {
  return libraryDefinition.messages[name].kind === "command"
    ? visitor.send({ name, input })
    : visitor.ask({ name, input });
}

async function signUpAs(node, role) {
  const visitor = await node.signUp(role);
  await (await node.demoUser("librarian")).send(messages.ChangeRole({ id: visitor.id, role }));
  return visitor;
}

test("the walk covers every command, query and collection that the server has", () => {
  const registered = Object.values(libraryDefinition.messages)
    .filter(({ kind }) => !["event", "deferred"].includes(kind))
    .map(({ name }) => name);
  expect(Object.values(WALK).flatMap(Object.keys).sort()).toEqual(registered.sort());
});

onEachDatabase((fresh) => {
  test("each role can use what is meant for it and nothing more, and someone signed out nothing", async () => {
    const node = await openNode(await fresh());
    for (const role of [undefined, ...ROLES]) {
      const visitor = role ? await signUpAs(node, role) : node.visitor();
      const refusal = role ? "forbidden" : "signed-out";
      for (const [least, inputs] of Object.entries(WALK)) {
        for (const [name, input] of Object.entries(inputs)) {
          const { code } = await use(visitor, name, input);
          const allowed = ROLES.indexOf(role) >= ROLES.indexOf(least);
          const expected = allowed ? { RenewMyLoan: "not-on-loan" }[name] : refusal;
          expect(code, `${name} as ${role}`).toBe(expected);
        }
      }

      expect(await visitor.subscribe("settings")).toEqual(
        role ? "subscribed" : expect.objectContaining({ code: refusal }),
      );
      for (const topic of ["other", "Members", "user:demo-member", "constructor"]) {
        expect(await visitor.subscribe(topic), `${topic} as ${role}`).toMatchObject({ code: refusal });
      }
      await visitor.succeed(PUBLIC_ROUTES.search, { text: "emma" });
      await visitor.succeed(PUBLIC_ROUTES.subjects);
      const forgot = await visitor.call(EMAIL_ROUTES.forgotPassword, { email: "M001" });
      expect(forgot.body.error.code, `a forgotten password as ${role}`).toBe("no-email");
      for (const [route, body] of LIBRARIANS_ROUTES) {
        const { error } = (await visitor.call(route, body)).body;
        expect(error?.code === refusal, `${route.path} as ${role}`).toBe(role !== "librarian");
      }
    }
  });

  test("no client can send the server's own messages", async () => {
    const node = await openNode(await fresh());
    const librarian = await node.demoUser("librarian");
    const own = Object.values(libraryDefinition.messages).filter(({ kind }) =>
      ["event", "deferred"].includes(kind),
    );
    expect(own.length).toBeGreaterThan(5);
    for (const { name } of own) {
      const outcome = await librarian.send({ name, input: { holdId: "any", bookIds: [], memberIds: [] } });
      expect(outcome.status, name).toBe("failed");
      expect(node.errors.pop().message).toMatch(/does not know/);
    }
  });

  test("nothing that a member can ask or send shows or changes another member's data", async () => {
    const node = await openNode(await fresh());
    const [other, curious] = [await node.demoUser("member"), await node.signUp("Curious")];
    await other.send(messages.AddBookToQueue({ book: { id: "emma", title: "", author: "" } }));
    await other.send(messages.UpdateAddress({ address }));
    await node.server.transact(({ session }) => session.holds.review({ bookIds: ["emma"], memberIds: [] }));
    const [notice] = await other.ask(messages.MyNotices());
    const own = ["MyAccount", "MyQueue", "MyHolds", "MyBooksAtHome", "MyNotices", "SubscriptionDetails"];
    const readOwn = () => Promise.all(own.map((name) => other.ask({ name })));
    const before = await readOwn();

    const answers = [];
    for (const [name, input] of Object.values(WALK).flatMap(Object.entries)) {
      const naming = { id: notice.id, ...input, memberId: other.id, user: other.id, userId: other.id };
      answers.push(await use(curious, name, name === "DismissNotice" ? { id: notice.id } : naming));
    }
    curious.id = other.id;
    answers.push(await curious.ask(messages.MyAccount()));

    const secrets = /demo-member|Demo Member|member@demo|M001|Unlikely Lane|demo-B0|set aside/;
    expect(JSON.stringify(before)).toMatch(secrets);
    expect(JSON.stringify(answers)).not.toMatch(secrets);
    expect(await readOwn()).toEqual(before);
  });
});
