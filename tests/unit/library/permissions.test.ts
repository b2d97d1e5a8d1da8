import { expect, onTestFinished, test } from "vitest";
import { decodeFrame, FRAME_TYPE } from "../../../shared/bus/protocol/frame.ts";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import { EMAIL_ROUTES } from "../../../shared/library/email-routes.ts";
import { EXPORTS, exportPath, MARCXML_EXPORT_PATH } from "../../../shared/library/export/exports.ts";
import { REPORT_LISTS, reportPath } from "../../../shared/library/export/report-lists.ts";
import { IMPORT_ROUTES } from "../../../shared/library/import/history.ts";
import { IMPORT_PATH } from "../../../shared/library/import/options.ts";
import * as messages from "../../../shared/library/messages.ts";
import { BACKUP_PATH, OPERATOR_ROUTES } from "../../../shared/library/operator.ts";
import { PUBLIC_ROUTES } from "../../../shared/library/public-catalogue.ts";
import { PUSH_ROUTES } from "../../../shared/library/push-routes.ts";
import { libraryDefinition } from "../../../sync-server/library/features/definition.ts";
import { switchEmail } from "../../../sync-server/library/features/email/sending-queue.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { startPushService } from "../../support/push-service-mock.ts";
import { credentialsOf, openNode, PASSWORD } from "./http-library.ts";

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

/** The messages and the photo are walked through these. */
const BUS_PATHS = ["send", "poll", "files", "upload", "download"].map((name) => `/bus/v1/${name}`);

const get = (path) => ({ method: "GET", path });
const post = (path) => ({ method: "POST", path });

/** Each route with a valid body, by the least role that may use it. A third item is the error that is left for them. */
const routesFor = (user, subscription) => ({
  anyone: [
    [get("/healthz")],
    [ACCOUNT_ROUTES.about],
    [ACCOUNT_ROUTES.me],
    [ACCOUNT_ROUTES.signUp, credentialsOf(`new-${user}`)],
    [ACCOUNT_ROUTES.signIn, credentialsOf(`new-${user}`)],
    [ACCOUNT_ROUTES.signOut, {}],
    [ACCOUNT_ROUTES.demoSignIn, { role: "member" }],
    [ACCOUNT_ROUTES.checkLink, { token: "any" }, "dead-link"],
    [ACCOUNT_ROUTES.join, { token: "any", ...credentialsOf("Any") }, "dead-link"],
    [ACCOUNT_ROUTES.resetPassword, { token: "any", password: PASSWORD }, "dead-link"],
    [EMAIL_ROUTES.forgotPassword, { email: user }],
    [PUBLIC_ROUTES.search, { text: "emma" }],
    [PUBLIC_ROUTES.subjects],
    [OPERATOR_ROUTES.leftWork, { device: "any", work: [] }],
  ],
  member: [
    [ACCOUNT_ROUTES.changePassword, { current: "any", password: PASSWORD }, "wrong-password"],
    [ACCOUNT_ROUTES.exportMember, { memberId: user }],
    [PUSH_ROUTES.check, {}],
    [PUSH_ROUTES.subscribe, { user, subscription }],
    [PUSH_ROUTES.seen, {}],
    [PUSH_ROUTES.unsubscribe, {}],
  ],
  librarian: [
    [ACCOUNT_ROUTES.invite, { role: "librarian" }],
    [ACCOUNT_ROUTES.createResetLink, { memberId: "demo-member" }],
    [ACCOUNT_ROUTES.exportMember, { memberId: "demo-member" }],
    [ACCOUNT_ROUTES.inviteGroup, { group: "Otters" }],
    [ACCOUNT_ROUTES.mergeMembers, { keptId: "member", otherId: "card-holder" }],
    [ACCOUNT_ROUTES.eraseMember, { memberId: "volunteer" }],
    [EMAIL_ROUTES.invite, { role: "librarian", address: "new@test.invalid" }],
    [EMAIL_ROUTES.resetLink, { memberId: "demo-member" }],
    [post(BACKUP_PATH), {}, "demo"],
    [OPERATOR_ROUTES.report],
    [OPERATOR_ROUTES.retry, { id: "any" }, "not-found"],
    [OPERATOR_ROUTES.discard, { id: "any" }, "not-found"],
    [post(`${IMPORT_PATH}?options=none`), {}, "invalid"],
    [IMPORT_ROUTES.history],
    [IMPORT_ROUTES.undo, { number: 1 }],
    [get(MARCXML_EXPORT_PATH)],
    ...EXPORTS.map((kind) => [get(exportPath(kind))]),
    ...REPORT_LISTS.map((list) => [get(`${reportPath(list)}?from=2031-01-01&to=2031-12-31`)]),
  ],
});

const mayUse = (role, least) => ROLES.indexOf(role) >= ROLES.indexOf(least);
const refusalFor = (role) => (role ? "forbidden" : "signed-out");

function use(visitor, name, input) {
  return libraryDefinition.messages[name].kind === "command"
    ? visitor.send({ name, input })
    : visitor.ask({ name, input });
}

test("the walk covers every command, query and collection that the server has", () => {
  const registered = Object.values(libraryDefinition.messages)
    .filter(({ kind }) => !["event", "deferred"].includes(kind))
    .map(({ name }) => name);
  expect(Object.values(WALK).flatMap(Object.keys).sort()).toEqual(registered.sort());
});

test("every route that the app has answers the roles that it is meant for, and refuses the rest", async () => {
  const service = await startPushService();
  onTestFinished(service.close);
  const push = { knownServices: false, origins: [service.url], subject: "mailto:desk@example.org" };
  const node = await openNode(await freshDatabase("SQLite"), { push });
  await node.server.transact((work) => switchEmail(work, { on: true }));
  const cardHolder = { id: "card-holder", name: "New", email: "", card: "X1", planId: "standard" };
  await (await node.demoUser("librarian")).send(messages.AddMember({ ...cardHolder, group: "Otters" }));

  const walked = new Set(BUS_PATHS.map((path) => `ALL ${path}`));
  for (const role of [undefined, ...ROLES]) {
    if (role) await node.join(role, role);
    for (const [least, routes] of Object.entries(routesFor(role ?? "nobody", service.subscribe("").json))) {
      for (const [{ method, path }, body, leftOver] of routes) {
        // A session for each, since some routes end or replace the one that calls them.
        const visitor = role ? await node.signIn(role) : node.visitor();
        const response = await visitor.fetch(path, { method, body: JSON.stringify(body) });
        const answer = await response.text();
        const code = response.ok ? undefined : JSON.parse(answer).error.code;
        expect.soft(code, `${path} as ${role}`).toBe(mayUse(role, least) ? leftOver : refusalFor(role));
        walked.add(`${method} ${path.split("?")[0]}`);
      }
    }
  }

  // Left out are the middleware, and the handlers that answer a route's wrong methods.
  const { routes } = node.app;
  const hasOwnMethod = (path) => routes.some((route) => route.path === path && route.method !== "ALL");
  const served = routes.filter(
    ({ method, path }) =>
      method !== "ALL" || !(["/*", "/api/*", "/bus/*"].includes(path) || hasOwnMethod(path)),
  );
  expect(walked).toEqual(new Set(served.map(({ method, path }) => `${method} ${path}`)));
});

test("a photo of damage is shown to staff alone, and nobody else can write over it", async () => {
  const node = await openNode(await freshDatabase("SQLite"));
  const file = await node.server.transact(async ({ db, storeFile }) => {
    const photo = storeFile(Buffer.from("torn page"), { type: "image/jpeg" });
    await db
      .updateTable("copies")
      .set({ state: "damaged", state_at: 1, photo })
      .where("barcode", "=", "B001")
      .execute();
    return photo;
  });
  for (const role of [undefined, ...ROLES]) {
    const visitor = role ? await node.join(role, role) : node.visitor();
    const ask = async (endpoint, fields, headers?) => {
      const body = JSON.stringify(visitor.envelope(fields)) + (headers ? "\nx" : "");
      const response = await visitor.fetch(`/bus/v1/${endpoint}`, { method: "POST", body, headers });
      const { json, bytes } = decodeFrame(new Uint8Array(await response.arrayBuffer()));
      const { error, files } = JSON.parse(json);
      return [error?.code ?? files[0].state, Buffer.from(bytes).toString()];
    };
    const [state, shown] = mayUse(role, "volunteer") ? ["whole", "torn page"] : [refusalFor(role), ""];
    expect(await ask("files", { reading: [file] }), `${role}`).toEqual([state, ""]);
    expect(await ask("download", { file, offset: 0, length: 100 }), `${role}`).toEqual([state, shown]);
    const upload = await ask("upload", { file, offset: 0 }, { "content-type": FRAME_TYPE });
    expect(upload, `${role}`).toEqual([refusalFor(role), ""]);
  }
});

onEachDatabase((fresh) => {
  test("each role can use what is meant for it and nothing more, and someone signed out nothing", async () => {
    const node = await openNode(await fresh());
    for (const role of [undefined, ...ROLES]) {
      const visitor = role ? await node.join(role, role) : node.visitor();
      const refusal = refusalFor(role);
      for (const [least, inputs] of Object.entries(WALK)) {
        for (const [name, input] of Object.entries(inputs)) {
          const { code } = await use(visitor, name, input);
          const expected = mayUse(role, least) ? { RenewMyLoan: "not-on-loan" }[name] : refusal;
          expect(code, `${name} as ${role}`).toBe(expected);
        }
      }

      expect(await visitor.subscribe("settings")).toEqual(
        role ? "subscribed" : expect.objectContaining({ code: refusal }),
      );
      for (const topic of ["other", "Members", "user:demo-member", "constructor"]) {
        expect(await visitor.subscribe(topic), `${topic} as ${role}`).toMatchObject({ code: refusal });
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
