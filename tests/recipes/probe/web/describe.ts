/** What the probe shows of its hooks' states, as one text that a test can parse. */
export function describe({ count, all, row, view, status, changes, add, file, heard }): string {
  return JSON.stringify({
    count: count.data,
    all: all.rows.size,
    row: row.row?.name,
    view: view.rows.map(({ title }) => title),
    loading: [count, all, row, view].some(({ loading }) => loading),
    user: status.user,
    waiting: status.waiting,
    changes: changes.map((change) => change.status),
    add: [add.status, add.reason ?? add.result].join(" ").trim(),
    unsettled: add.changes.map(({ input }) => input.title),
    file: file.status,
    url: file.url,
    heard,
  });
}

/** Counts the rows that a view has filtered, to show when it sorts again. */
export function isIn(task, project: string): boolean {
  globalThis.filtered = (globalThis.filtered ?? 0) + 1;
  return task.project === project;
}

export const byTitle = (a, b) => a.title.localeCompare(b.title);

export function submit(event, add, project: string): void {
  event.preventDefault();
  const title = new FormData(event.target).get("title");
  add.send({ id: crypto.randomUUID(), project, title }).catch(() => {});
}
