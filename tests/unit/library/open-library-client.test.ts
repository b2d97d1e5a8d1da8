import { gzipSync } from "node:zlib";
import * as v from "valibot";
import { expect, onTestFinished, test } from "vitest";
import { TitleChanges } from "../../../shared/library/catalogue.ts";
import {
  coversUrlOf,
  mayRedirect,
  OpenLibraryClient,
  Unavailable,
} from "../../../sync-server/library/features/lookup/open-library-client.ts";
import { greyJpeg, KIDNAPPED, startOpenLibrary, twoWorks } from "../../support/open-library-mock.ts";

async function start(intercept?, options = {}) {
  const site = Object.assign(await startOpenLibrary(twoWorks()), { intercept });
  onTestFinished(site.close);
  return { site, client: new OpenLibraryClient({ url: site.url, ...options }) };
}

const sending = (body, headers?) => (response) => response.writeHead(200, headers).end(body);
const redirecting = (location) => (response) => response.writeHead(302, { location }).end();

async function read(work, edition) {
  const docs = [
    null,
    { title: "No edition" },
    { ...work, editions: { docs: [{ isbn: [KIDNAPPED], ...edition }] } },
  ];
  const { client } = await start(sending(JSON.stringify({ docs })));
  return (await client.search([KIDNAPPED])).get(KIDNAPPED);
}

test("untidy text is cut to a title's limits, stays text, and loses what cannot be stored", async () => {
  const { details } = await read(
    {
      author_name: ["A; B", "A; B", 7, ...Array.from({ length: 200 }, (_, index) => `Name ${index} Surname`)],
      subject: ["x".repeat(101), ...Array.from({ length: 300 }, (_, index) => `Subject ${index}`)],
    },
    {
      title: `<b>A\0\n\u202eB\ud800</b> ${"😀".repeat(400)}`,
      publisher: ["p".repeat(999)],
      publish_date: ["c1985."],
      description: `One\0\r\n\r\n\r\nTwo ${"😀".repeat(1500)}`,
    },
  );
  expect(v.parse(TitleChanges, details)).toEqual(details);
  expect(details.title).toMatch(/^<b>A B<\/b> (😀){244}$/u);
  expect(details.description).toMatch(/^One\n\nTwo (😀){995}…$/u);
  expect(details.author).toMatch(/^A, B; Name 0 Surname; .*Surname$/);
  expect([details.year, details.subjects.length]).toEqual([1985, 5]);
});

test("a field of the wrong shape is left out, and an edition with no title or another ISBN is not taken", async () => {
  expect(await read({ title: "Work", author_name: "A", subject: {} }, { title: 5, cover_i: -1 })).toEqual({
    details: { title: "Work", author: "", year: null, publisher: "", subjects: [], description: "" },
  });
  expect(await read({}, { title: " " })).toBeUndefined();
  expect(await read({}, { title: "Other", isbn: ["9780306406157"] })).toBeUndefined();
  expect(await read({}, { title: "Older", isbn: ["0140000011"] })).toBeDefined();
});

test.each([
  ["a page of HTML", sending("<h1>Back soon</h1>"), /not the result of a search/],
  ["an error as JSON", sending('{"error":"solr"}'), /not the result of a search/],
  ["a 404", (response) => response.writeHead(404).end(), /404/],
  [
    "a body that unpacks to 3 MB",
    sending(gzipSync(Buffer.alloc(3e6)), { "content-encoding": "gzip" }),
    /too large/,
  ],
  ["a cut connection", (response) => response.destroy(), /cannot be reached/],
  ["an endless redirect", redirecting("/search.json"), /302/],
])("%s is an outage, and not an unknown ISBN", async (_, intercept, reason) => {
  const error = await (await start(intercept)).client.search([KIDNAPPED]).catch((error) => error);
  expect(error).toBeInstanceOf(Unavailable);
  expect(error.message).toMatch(reason);
});

test("a body that never ends meets the deadline", async () => {
  const { client } = await start((response) => response.writeHead(200).write("{"), { deadlineMs: 50 });
  await expect(client.search([KIDNAPPED])).rejects.toThrow("did not answer in time");
});

test("Retry-After may be a date", async () => {
  const date = new Date(Date.now() + 3_600_000).toUTCString();
  const { client } = await start((response) => response.writeHead(503, { "retry-after": date }).end());
  const { waitMs } = await client.fetchCover(1).catch((error) => error);
  expect(Math.round(waitMs / 600_000)).toBe(6);
});

test.each([
  ["a page that claims to be one", sending("<svg onload=alert(1)>", { "content-type": "image/jpeg" })],
  ["half of one", sending(greyJpeg().subarray(0, -3))],
  ["a single pixel", sending(greyJpeg({ width: 1, height: 1 }))],
  ["a picture of 60,000 pixels a side", sending(greyJpeg({ width: 60_000, height: 60_000 }))],
  ["a file past the size limit", sending(Buffer.concat([greyJpeg(), Buffer.alloc(1_048_576)]))],
  ["a 404", (response) => response.writeHead(404).end()],
])("only a JPEG becomes a cover, and not %s", async (_, intercept) => {
  expect(await (await start(intercept)).client.fetchCover(1)).toBeUndefined();
});

test("a redirect to another site is not followed", async () => {
  const elsewhere = (await start()).site;
  const { client } = await start(redirecting(`${elsewhere.url}/b/id/1-L.jpg?default=false`));
  expect([await client.fetchCover(1), elsewhere.requests]).toEqual([undefined, []]);
});

test("only the public site's covers may lead on, and only to the Internet Archive over HTTPS", () => {
  const covers = coversUrlOf("https://openlibrary.org");
  const may = (to, from = covers) => mayRedirect(new URL(from), new URL(to));
  expect(covers).toBe("https://covers.openlibrary.org");
  expect([may("https://archive.org/download/a"), may("https://ia800100.us.archive.org/a")]).toEqual([
    true,
    true,
  ]);
  const refused = [
    "http://archive.org/",
    "https://archive.org:8443/",
    "https://archive.org.example/",
    "https://notarchive.org/",
    "https://user@archive.org/",
    "https://127.0.0.1/",
  ];
  expect(refused.filter((to) => may(to))).toEqual([]);
  expect(may("https://archive.org/", "https://mirror.example")).toBe(false);
});
