/** The titles with no copy free, worked out in plain code from every row that bears on it. */
export async function plainRecount(db) {
  const all = (table) => db.selectFrom(table).selectAll().execute();
  const [books, copies, loans, holds] = await Promise.all(["books", "copies", "loans", "holds"].map(all));
  const unavailable = books.flatMap(({ id }) => {
    const stocked = copies.filter((copy) => copy.book_id === id && copy.state === null);
    const open = loans.filter((loan) => loan.book_id === id && loan.returned_at === null);
    const lent = open.filter((loan) => stocked.some(({ barcode }) => barcode === loan.barcode));
    const held = holds.filter((hold) => hold.book_id === id);
    if (stocked.length > lent.length + held.length) return [];
    return { id, copies: stocked.length, dueOn: [...new Set(lent.map((loan) => loan.due_on))].sort() };
  });
  return inOrderOfId(unavailable);
}

export const inOrderOfId = (rows) => rows.toSorted((one, other) => (one.id < other.id ? -1 : 1));
