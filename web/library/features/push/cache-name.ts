/** This cache exists while notifications are on. It is the simplest store that a page and the worker share. */
export const PUSH_CACHE = "push.1";
