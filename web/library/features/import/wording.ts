import type { Field, ListKind } from "../../../../shared/library/import/options.ts";

interface ListWording {
  tab: string;
  one: string;
  many: string;
  invitation: string;
  /** What a file needs. */
  formats: string;
  /** Where to see what was imported. */
  screen: { href: string; label: string };
}

export const LIST_WORDING: Record<ListKind, ListWording> = {
  catalogue: {
    tab: "Books",
    one: "book",
    many: "books",
    invitation: "Bring your list of books",
    formats:
      "A spreadsheet with a column of titles, a MARC file, or an export from Koha, SLiMS, Libib, LibraryThing, Goodreads and the like.",
    screen: { href: "/catalogue", label: "See the catalogue" },
  },
  members: {
    tab: "Members",
    one: "member",
    many: "members",
    invitation: "Bring your list of members",
    formats:
      "A spreadsheet with a column of names, and any of card number, class, email, phone, note and expiry. Next year's list updates people by their card number.",
    screen: { href: "/members", label: "See the members" },
  },
  loans: {
    tab: "Loans",
    one: "loan",
    many: "loans",
    invitation: "Bring the loans that are out now",
    formats:
      "A spreadsheet with each book's barcode or title, the member's card or name, and the due date. Import your books and members first.",
    screen: { href: "/loans", label: "See the loans" },
  },
};

const LABELS: Record<Field, string> = {
  title: "Title",
  subtitle: "Subtitle",
  volume: "Volume",
  author: "Author",
  "first-name": "First name",
  "last-name": "Surname",
  year: "Year",
  isbn: "ISBN",
  subjects: "Subjects",
  publisher: "Publisher",
  shelf: "Shelf",
  copies: "Number of copies",
  barcode: "Barcode",
  id: "Alexandria ID",
  description: "Description",
  lost: "Lost copies",
  damaged: "Damaged copies",
  repair: "Copies in repair",
  withdrawn: "Withdrawn copies",
  "state-notes": "Notes on those copies",
  name: "Name",
  card: "Card number",
  group: "Group or class",
  email: "Email",
  phone: "Phone",
  plan: "Plan",
  expires: "Last day of membership",
  suspended: "Suspended",
  note: "Note",
  street: "Street",
  city: "Town or city",
  postcode: "Postcode",
  country: "Country",
  lent: "Lent on",
  due: "Due on",
  returned: "Returned on",
  renewals: "Renewals",
};

/** Where a list is about both a book and a person, it says whose each field is. */
const LABELS_IN: Record<ListKind, Partial<Record<Field, string>>> = {
  catalogue: { "first-name": "Author's first name", "last-name": "Author's surname" },
  members: {},
  loans: {
    barcode: "Book's barcode",
    card: "Member's card",
    name: "Member's name",
    "first-name": "Member's first name",
    "last-name": "Member's surname",
  },
};

export function labelOf(field: Field, list: ListKind): string {
  return LABELS_IN[list][field] ?? LABELS[field];
}
