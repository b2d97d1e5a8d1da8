import { sql } from "kysely";
import { onTestFinished } from "vitest";
import { placeholderTitle } from "../../../shared/library/catalogue.ts";
import * as m from "../../../shared/library/messages.ts";
import { defineLibrary } from "../../../sync-server/library/features/definition.ts";
import { LookUpNext } from "../../../sync-server/library/features/lookup/lookup-queue.ts";
import { OpenLibraryClient } from "../../../sync-server/library/features/lookup/open-library-client.ts";
import { startOpenLibrary, twoWorks } from "../../support/open-library-mock.ts";
import { startLibrary } from "./test-library.ts";

export const switchTo = (isbnLookup) => m.ChangeSettings({ changes: { isbnLookup } });

export const scan = (id, isbn, barcode = `copy-${id}`) => [
  m.AddTitle({ id, title: placeholderTitle(isbn), isbn }),
  m.AddCopy({ barcode, bookId: id }),
];

/** The test library, with a mock of Open Library. The lookup is switched off, as in a new library. */
export async function startLookups(database, settings?) {
  const site = await startOpenLibrary(twoWorks(), () => bus.now());
  onTestFinished(site.close);
  const failures = [];
  const definition = defineLibrary({
    lookup: {
      client: new OpenLibraryClient({ url: site.url, contact: "desk@library.example" }),
      transact: (work) => bus.server.transact(work),
      onFailure: (reason) => failures.push(reason),
    },
  });

  // A request takes real time, which the virtual clock must not outrun.
  const underWay = [];
  const handlers = definition.handlers.flat().map((handler) => {
    if (handler.declared !== LookUpNext) return handler;
    return { ...handler, run: (...given) => underWay[underWay.push(handler.run(...given)) - 1] };
  });
  const { bus, deviceOf, lend } = await startLibrary(database, { handlers, settings });

  /** Lets time pass, with each request that falls due in it. */
  async function pass(ms = 6000) {
    const end = bus.now() + ms;
    for (;;) {
      while (underWay.length > 0) await underWay.shift();
      if (bus.now() >= end) return bus.settle();
      const { rows } = await sql`select min(turn_at) as due from lookup_pace`.execute(bus.db);
      await bus.advance(
        Math.max(settings?.checkIntervalMs ?? 1000, Math.min(end, rows[0].due ?? end) - bus.now()),
      );
    }
  }

  const desk = await deviceOf("lib");
  const title = async (id, device = desk) => {
    const row = (await device.read(m.Catalogue)).get(id);
    return row && { ...row, number: undefined };
  };
  return { bus, deviceOf, lend, site, failures, pass, desk, title };
}
