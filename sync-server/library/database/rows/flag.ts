/** SQLite has no booleans, and both databases hold the same values. */
export type Flag = 0 | 1;
