import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

/** A JPEG of one grey, 32 by 48 pixels: every block is the two one-bit codes for "no change" and "end". */
export function greyJpeg({ width = 32, height = 48 } = {}): Buffer {
  const segment = (marker: number, ...bytes: number[]): number[] => [
    0xff,
    marker,
    0,
    bytes.length + 2,
    ...bytes,
  ];
  const oneCode = [1, ...Array(15).fill(0), 0];
  return Buffer.from([
    ...[0xff, 0xd8],
    ...segment(0xdb, 0, ...Array(64).fill(1)),
    ...segment(0xc0, 8, height >> 8, height & 255, width >> 8, width & 255, 1, 1, 0x11, 0),
    ...segment(0xc4, 0x00, ...oneCode, 0x10, ...oneCode),
    ...segment(0xda, 1, 1, 0, 0, 63, 0),
    ...Array(6).fill(0),
    ...[0xff, 0xd9],
  ]);
}

/** The ISBN with this number, and the right check digit. */
export function isbnOf(number: number): string {
  const stem = `9780140${String(number).padStart(5, "0")}`;
  const sum = [...stem].reduce((total, digit, place) => total + Number(digit) * (place % 2 ? 3 : 1), 0);
  return stem + ((10 - (sum % 10)) % 10);
}

type Fields = Record<string, unknown>;
type Work = Fields & { editions: (Fields & { isbn: string[] })[] };

export interface OpenLibraryMock {
  url: string;
  works: Work[];
  requests: { path: string; isbns: string[]; userAgent: string | undefined; at: number }[];
  /** Runs before each answer. Where it has begun one itself, that is the answer. */
  intercept?(response: ServerResponse, url: URL): unknown;
  close(): void;
}

/** As the Search API answers: only the fields that were asked for, and one edition of each work. */
function search(works: Work[], isbns: string[], query: URLSearchParams): object {
  const fields = query.get("fields")?.split(",") ?? [];
  const pick = (from: Fields, prefix = ""): Fields =>
    Object.fromEntries(Object.entries(from).filter(([field]) => fields.includes(prefix + field)));
  const docs = works.flatMap((work) => {
    const found = work.editions.filter(({ isbn }) => isbn.some((one) => isbns.includes(one)));
    const editions = { numFound: found.length, start: 0, docs: [pick(found[0] ?? {}, "editions.")] };
    return found.length > 0 ? [pick({ ...work, editions })] : [];
  });
  return { numFound: docs.length, start: 0, docs: docs.slice(0, Number(query.get("limit") ?? 100)) };
}

/** Open Library's search and covers, on loopback. A cover is a redirect away, as most of the real ones are. */
export async function startOpenLibrary(works: Work[], now = Date.now): Promise<OpenLibraryMock> {
  const server = createServer(async (request, response) => {
    const url = new URL(request.url ?? "", mock.url);
    const { pathname: path, searchParams: query } = url;
    const isbns = /^isbn:\((.+)\)$/.exec(query.get("q") ?? "")?.[1]?.split(" OR ") ?? [];
    const isCover = /^\/b\/id\/\d+-L\.jpg$/.test(path) && query.get("default") === "false";
    if (path !== "/archived.jpg")
      mock.requests.push({ path, isbns, userAgent: request.headers["user-agent"], at: now() });
    await mock.intercept?.(response, url);
    if (response.headersSent || response.destroyed) return;
    if (path === "/search.json") response.end(JSON.stringify(search(mock.works, isbns, query)));
    else if (isCover) response.writeHead(302, { location: "/archived.jpg" }).end();
    else if (path === "/archived.jpg") response.end(greyJpeg());
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const mock: OpenLibraryMock = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    works,
    requests: [],
    close: () => server.close().closeAllConnections(),
  };
  return mock;
}

export const KIDNAPPED = isbnOf(1);
export const MIDDLEMARCH = isbnOf(2);

export const twoWorks = (): Work[] => [
  {
    title: "Kidnapped",
    author_name: ["Robert Louis Stevenson"],
    subject: ["Accessible book", "Adventure stories", "nyt:paperback=2009-01-04", "Scotland"],
    editions: [
      {
        title: "Kidnapped",
        isbn: [KIDNAPPED],
        publisher: ["Puffin"],
        publish_date: ["March 5, 1994"],
        description: "An heir is carried off to sea.",
        cover_i: 101,
      },
    ],
  },
  {
    title: "Middlemarch",
    author_name: ["George Eliot"],
    editions: [{ title: "Middlemarch", subtitle: "a study of provincial life", isbn: [MIDDLEMARCH] }],
  },
];
