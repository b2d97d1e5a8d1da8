export interface Reader {
  id: string;
  name: string;
  card: string;
  planId: string;
  group?: string;
  /** Each book, with how many days ago it was lent. */
  atHome?: Record<string, number>;
  queue?: string[];
  /** The shelves that they borrowed from in the past year. */
  likes?: string[];
}

/** The two people whom a visitor can sign in as. */
export type Visitors = Record<"member" | "librarian", Pick<Reader, "id" | "name">>;

const OTHER_READERS: Reader[] = [
  {
    id: "sample-reader",
    name: "Sample Reader",
    card: "M003",
    planId: "standard",
    atHome: { "the-moonstone": 27, kidnapped: 9 },
    queue: ["north-and-south", "cranford"],
    likes: ["Mystery", "Society", "Inner life"],
  },
  {
    id: "example-family",
    name: "Example Family",
    card: "M004",
    planId: "family",
    atHome: { heidi: 12, "black-beauty": 12, "five-children-and-it": 2 },
    queue: ["the-railway-children", "kidnapped"],
    likes: ["Children", "Humour", "Love and marriage"],
  },
  { id: "pretend-class", name: "Pretend Class", card: "M005", planId: "classroom" },
];

/** Everyone is named after a tree, a bird or a river, so that nobody takes them for real people. */
const GROUPS = [
  {
    group: "Year 5",
    names: ["Acorn Pupil", "Birch Pupil", "Cedar Pupil", "Damson Pupil", "Elm Pupil", "Fir Pupil"],
    likes: ["Children", "Fantasy", "Adventure"],
  },
  {
    group: "Year 9",
    names: ["Gannet Pupil", "Heron Pupil", "Ibis Pupil", "Jackdaw Pupil", "Kestrel Pupil"],
    likes: ["Adventure", "Science fiction", "Gothic", "Mystery"],
  },
  {
    group: "Teachers",
    names: ["Loire Teacher", "Mekong Teacher", "Nile Teacher"],
    likes: ["Plays", "Poetry", "Society", "Inner life", "Coming of age"],
  },
];

const AT_HOME: Record<string, Reader["atHome"]> = {
  "Birch Pupil": { "the-wind-in-the-willows": 34, "the-secret-garden": 30 },
  "Elm Pupil": { "anne-of-green-gables": 29 },
  "Heron Pupil": { "the-call-of-the-wild": 41 },
  "Kestrel Pupil": { "the-thirty-nine-steps": 6 },
  "Nile Teacher": { ulysses: 15 },
};

function schoolReaders(): Reader[] {
  const people = GROUPS.flatMap(({ names, ...shared }) => names.map((name) => ({ name, ...shared })));
  return people.map((person, index) => ({
    ...person,
    id: person.name.toLowerCase().replace(" ", "-"),
    card: `P${String(index + 1).padStart(3, "0")}`,
    planId: "standard",
    atHome: AT_HOME[person.name],
  }));
}

export function readersWith({ member, librarian }: Visitors): Reader[] {
  return [
    { ...member, card: "M001", planId: "standard", atHome: { persuasion: 19, "the-time-machine": 4 } },
    { ...librarian, card: "M002", planId: "family", atHome: { germinal: 24 } },
    ...OTHER_READERS,
    ...schoolReaders(),
  ];
}
