// What commands name in `creates` and `needs`, so that a refused command takes those that build on it along.

export const titleKey = (id: string): string => `title/${id}`;

export const memberKey = (id: string): string => `member/${id}`;

export const loanKey = (id: string): string => `loan/${id}`;

/** It names the title too: another title's copy may have the barcode, and does not depend on this one. */
export const copyKey = (bookId: string, barcode: string): string => `copy/${bookId}/${barcode}`;
