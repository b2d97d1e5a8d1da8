import { randomBytes } from "node:crypto";
import { sql } from "kysely";
import { expect, test } from "vitest";
import * as m from "../../../shared/library/messages.ts";
import { onEachDatabase } from "../../support/database.ts";
import { ACCEPTED, startLibrary } from "./test-library.ts";

const photo = (size = 2000, type = "image/jpeg") => new Blob([randomBytes(size)], { type });
const bytesOf = async (blob) => Buffer.from(await blob.arrayBuffer()).toString("hex");
const coverOf = async (device, id) => (await device.read(m.Catalogue)).get(id).cover;

async function photograph(device, bookId, blob = photo()) {
  const cover = await device.client.attach(blob);
  const { outcome } = await device.send(m.SetCover({ bookId, cover }));
  return { cover, outcome };
}

async function look(bus, device, id) {
  const file = device.client.file(id);
  file.subscribe(() => {});
  await bus.settle();
  return file.get();
}

async function storedFiles({ db }) {
  const { rows } = await sql`select count(*) as chunks from bus_file_chunks`.execute(db);
  return rows[0].chunks;
}

onEachDatabase((fresh) => {
  test("a cover taken offline shows there at once, and reaches a member once it is sent", async () => {
    const { bus, deviceOf } = await startLibrary(await fresh());
    const [desk, ann] = [await deviceOf("lib"), await deviceOf("ann")];
    await desk.read(m.Catalogue);
    desk.goOffline();
    const blob = photo();
    const { cover } = await photograph(desk, "emma", blob);
    expect(await coverOf(desk, "emma")).toBe(cover);
    expect(await coverOf(ann, "emma")).toBeUndefined();

    await desk.goOnline();
    expect(await coverOf(ann, "emma")).toBe(cover);
    expect(await bytesOf((await look(bus, ann, cover)).blob)).toBe(await bytesOf(blob));
  });

  test("a cover's file goes when it is replaced or removed, or its title goes", async () => {
    const { bus, deviceOf } = await startLibrary(await fresh());
    const desk = await deviceOf("lib");
    await photograph(desk, "emma");
    const { cover } = await photograph(desk, "emma");
    expect(await storedFiles(bus)).toBe(1);
    expect((await look(bus, await deviceOf("ann"), cover)).status).toBe("ready");

    expect(await desk.run(m.SetCover({ bookId: "emma", cover: null }))).toEqual(ACCEPTED);
    expect(await coverOf(desk, "emma")).toBeUndefined();
    expect(await storedFiles(bus)).toBe(0);

    await photograph(desk, "walden");
    expect(await storedFiles(bus)).toBe(1);
    await desk.run(m.RemoveTitle({ id: "walden" }));
    expect(await storedFiles(bus)).toBe(0);
  });

  test("photos that are replaced offline leave one file, and no problem", async () => {
    const { bus, deviceOf } = await startLibrary(await fresh());
    const desk = await deviceOf("lib");
    desk.goOffline();
    for (let count = 0; count < 3; count++) await photograph(desk, "emma");
    await desk.goOnline();
    expect(desk.client.status.get()).toMatchObject({ waiting: 0, filesWaiting: 0, problems: 0 });
    expect(await storedFiles(bus)).toBe(1);
  });

  test("a photo that two titles share stays until neither has it", async () => {
    const { bus, deviceOf } = await startLibrary(await fresh());
    const desk = await deviceOf("lib");
    const cover = await desk.client.attach(photo());
    expect(await desk.run(m.SetCover({ bookId: "a", cover }), m.SetCover({ bookId: "b", cover }))).toEqual(
      ACCEPTED,
    );
    await desk.run(m.RemoveTitle({ id: "a" }));
    expect(await storedFiles(bus)).toBe(1);
    await desk.run(m.RemoveTitle({ id: "b" }));
    expect(await storedFiles(bus)).toBe(0);
  });

  test("an edit keeps the cover, and can neither set nor clear it", async () => {
    const { deviceOf } = await startLibrary(await fresh());
    const desk = await deviceOf("lib");
    const { cover } = await photograph(desk, "emma");
    await desk.run(m.EditTitle({ id: "emma", changes: { title: "Emma, a novel", cover: "" } }));
    await desk.run(m.AddTitle({ id: "emma", title: "Emma" }), m.AddTitle({ id: "new", title: "New", cover }));
    expect(await coverOf(desk, "emma")).toBe(cover);
    expect(await coverOf(desk, "new")).toBeUndefined();
  });

  test("what is no JPEG, too large, from a member or for a removed title is refused, and stores nothing", async () => {
    const { bus, deviceOf } = await startLibrary(await fresh());
    const [desk, ann] = [await deviceOf("lib"), await deviceOf("ann")];
    const refusalOf = async (...taken) => (await (await photograph(...taken)).outcome).code;
    desk.goOffline();
    const tooLarge = refusalOf(desk, "emma", photo(1_048_577)).catch(({ message }) => message);
    await bus.settle();
    await desk.goOnline();
    expect(await tooLarge).toMatch(/large|limit|at most/);
    expect(await refusalOf(desk, "emma", photo(100, "image/svg+xml"))).toBe("not-a-photo");
    expect(await refusalOf(desk, "gone")).toBe("no-such-title");
    expect(await refusalOf(ann, "emma")).toBe("forbidden");
    expect(await coverOf(desk, "emma")).toBeUndefined();
    expect(await storedFiles(bus)).toBe(0);
  });

  test("a file that is no title's cover cannot be read", async () => {
    const { bus, deviceOf } = await startLibrary(await fresh());
    const { cover } = await photograph(await deviceOf("lib"), "emma");
    await bus.db.updateTable("books").set({ cover: null }).execute();
    expect(await look(bus, await deviceOf("ann"), cover)).toMatchObject({ status: "forbidden" });
  });
});
