import { addDays, dayAt } from "../../../../shared/library/calendar.ts";
import { LOAN_FIELDS, type LoanField, REPEATABLE_FIELDS } from "../../../../shared/library/import/options.ts";
import { recognise as recogniseBookColumn } from "../catalogue/column-names.ts";
import type { DayReader } from "../cells/day.ts";
import { readIsbn } from "../cells/isbn.ts";
import { cleanText, wholeNumberIn } from "../cells/text.ts";
import { quoted } from "../file-problem.ts";
import { headerKey, type Recognised } from "../list/headers.ts";
import type { Body, TableKind } from "../list/table-kind.ts";
import { cellsOf, daysOf, readCard, readCode, readName } from "../members/cells.ts";
import {
  addCompanionColumns,
  CARD_HEADERS,
  PERSON_HEADERS,
  personRecogniser,
} from "../members/column-names.ts";

/** A row, read as a loan. It has a barcode, a title or an ISBN, and a card or a name. */
export interface LoanEntry {
  line: number;
  barcode: string | undefined;
  title: string | undefined;
  author: string | undefined;
  isbn: string | undefined;
  card: string | undefined;
  name: string;
  group: string | undefined;
  lentOn: string | undefined;
  dueOn: string | undefined;
  renewals: number;
}

const recogniseOwn = personRecogniser({
  ...PERSON_HEADERS,
  name: `${PERSON_HEADERS.name}, lent to, loaned to, borrowed by, issued to, checked out to, checked out by, peminjam`,
  card: CARD_HEADERS,
  barcode: "book barcode, item code, item id, book id, book number, book no, copy number, kode eksemplar",
  lent: `lent, lent on, date lent, loan date, date loaned, loaned on, borrowed, borrowed on, date borrowed, borrow date,
    issued, issued on, issue date, date issued, date of issue, checked out, checked out on, checkout date, date out, out,
    ausgeliehen, ausgeliehen am, ausleihdatum, date de pret, date d emprunt, emprunte le, fecha de prestamo,
    data do emprestimo, data de emprestimo, data prestito, tanggal pinjam, дата выдачи, تاريخ الاعارة, 借阅日期, 借出日期,
    貸出日, 대출일 ? date, datum, fecha`,
  due: `due, due date, date due, due on, due back, due by, return by, to be returned, fallig, fallig am, leihfrist,
    ruckgabe bis, retour prevu, date de retour prevue, a rendre le, echeance, vencimiento, fecha de vencimiento,
    devolver hasta, devolucao prevista, scadenza, jatuh tempo, tanggal harus kembali, срок возврата, تاريخ الاستحقاق,
    应还日期, 應還日期, 返却期限, 返却予定日, 반납예정일 ? return date, date back,
    date de retour, fecha de devolucion, data de devolucao,
    tanggal kembali, ruckgabe`,
  returned: `returned, returned on, date returned, checked in, checkin date, date in, is return,
    is returned, zuruckgegeben, rendu, rendu le,
    devuelto, devolvido, 归还日期, 返却日, 반납일`,
  lost: "lost, lost on, date lost",
  renewals: "renewals, renewals count, times renewed, renewed, verlangerungen, renovaciones, renovacoes",
});

const BOOK_COLUMNS = ["barcode", "title", "author", "isbn"] as const;

/** The book's columns go by the names that they have in a catalogue. */
function recognise(header: string): Recognised<LoanField> | undefined {
  const own = recogniseOwn(header);
  if (own) return own;
  const known = recogniseBookColumn(header);
  const field = BOOK_COLUMNS.find((each) => each === known?.field);
  return known && field && { ...known, field };
}

const NOT_RETURNED = /^(n|no|false|0|not yet|out|on loan|nein|non|n[aã]o|0000-00-00.*)$/i;
const RETURNED = /^(returned|checked in|in|back|closed|available)$/i;

function isStatus(header: string): boolean {
  return /^(loan)?status$/.test(headerKey(header));
}

/** In a lending book, "Return date" is filled in when the book comes back: it has gaps, and no day that is to come. */
function dueDaysAreReturns(body: Body<LoanField>, readDay: DayReader): boolean {
  const [index = -1] = body.mapping.due;
  const isGuess = recogniseOwn(body.columns[index]?.name ?? "")?.hint && !body.options.mapping?.due;
  if (!isGuess || body.mapping.returned.length > 0) return false;
  const loans = body.rows.filter(({ cells }) => cells.filter(cleanText).length > 1);
  const days = loans.map((row) => cellsOf(body, row, () => {})("due")[0]);
  const tomorrow = addDays(dayAt(Date.now(), "UTC"), 1);
  return days.includes(undefined) && days.every((day) => (readDay(day ?? "") ?? "") <= tomorrow);
}

export const loanTable: TableKind<LoanField, LoanEntry> = {
  noun: "a loan",
  fields: LOAN_FIELDS,
  repeatable: REPEATABLE_FIELDS.loans,
  cumulative: [],
  recognise,

  review(guess) {
    addCompanionColumns(guess);
    const { names, mapping, guessed } = guess;
    // "Return date" is the due day where the list has no other. Beside one, it says when the book came back.
    if (guessed.includes("returned") && mapping.returned.length === 0) {
      const returnDate = names.findIndex((name, index) => {
        const known = recogniseOwn(name);
        return known?.field === "due" && known.hint && !Object.values(mapping).flat().includes(index);
      });
      const status = names.findIndex(isStatus);
      if (returnDate >= 0 && mapping.due.length > 0) mapping.returned = [returnDate];
      else if (status >= 0 && !Object.values(mapping).flat().includes(status)) mapping.returned = [status];
    }
    // Koha gives the ISBN in both lengths, and either will do.
    if (guessed.includes("isbn")) mapping.isbn = mapping.isbn.slice(0, 1);
    const hasAny = (...fields: LoanField[]): boolean => fields.some((field) => mapping[field].length > 0);
    if (!hasAny("barcode", "title", "isbn"))
      return "no column is named as the book's barcode, title or ISBN.";
    if (!hasAny("card", "name", "first-name", "last-name"))
      return "no column is named as the member's card or name.";
    return undefined;
  },

  rowReader(body) {
    const readDay = daysOf(body, ["lent", "due", "returned"]);
    const hasStatus = isStatus(body.columns[body.mapping.returned[0] ?? -1]?.name ?? "");
    const isLendingBook = dueDaysAreReturns(body, readDay);
    return (row, warn) => {
      const cellsIn = cellsOf(body, row, warn);
      const [[returned], [lent], [due]] = [cellsIn("returned"), cellsIn("lent"), cellsIn("due")];
      if (returned && (hasStatus ? RETURNED.test(returned) : !NOT_RETURNED.test(returned)))
        return "The book has been returned. Only current loans are imported.";
      if (cellsIn("lost").some((lost) => !NOT_RETURNED.test(lost)))
        return "The book was lost. Only current loans are imported.";
      if (due && isLendingBook)
        return `The book seems to have been returned on ${quoted(due)}. If that is the day it is due, call the column "Due".`;
      const [barcode, card] = [readCode(cellsIn("barcode")[0], "barcode"), readCard(cellsIn("card")[0])];
      const [lentOn, dueOn] = [lent && readDay(lent), due && readDay(due)];
      const unreadable = (lent && !lentOn && lent) || (due && !dueOn && due);
      if (unreadable) return `${quoted(unreadable)} is not a date, such as 2031-04-30.`;
      if (lentOn && dueOn && dueOn < lentOn)
        return `The book is due on ${dueOn}, before it was lent on ${lentOn}.`;

      const [renewed = "0"] = cellsIn("renewals");
      const renewals = wholeNumberIn(renewed) ?? -1;
      const isCount = renewals >= 0 && renewals < 1000;
      if (!isCount) warn(`${quoted(renewed)} is not a number of renewals. It was taken as 0.`);
      const isbnCells = cellsIn("isbn").map((text) => ({ text, thirteen: false, mixed: false }));
      const entry: LoanEntry = {
        line: row.line,
        barcode: barcode.code,
        title: cellsIn("title")[0],
        author: cellsIn("author")[0],
        isbn: barcode.code ? undefined : readIsbn(isbnCells, warn),
        card: card.code,
        name: readName(cellsIn),
        group: cellsIn("group").join(" ") || undefined,
        lentOn,
        dueOn,
        renewals: isCount ? renewals : 0,
      };
      if (barcode.fault || card.fault) return `${barcode.fault ?? card.fault}`;
      if (!entry.card && !entry.name) return "The row names no member.";
      return entry.barcode || entry.title || entry.isbn ? entry : "The row names no book.";
    };
  },
};
