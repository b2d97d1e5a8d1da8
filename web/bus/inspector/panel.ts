import type { SyncStatus } from "../client/types.ts";
import { element } from "./element.ts";
import type { Faults } from "./inspection.ts";
import { createRowList } from "./row-list.ts";
import type { Row } from "./rows.ts";
import { STYLES } from "./styles.ts";

const WHEN_EMPTY = {
  Outbox: "No batch is waiting.",
  Cache: "Nothing is cached yet.",
  Files: "This device holds no file.",
  Cursors: "No stream has been read yet.",
  Log: "Each request appears here when it ends.",
};
type Section = keyof typeof WHEN_EMPTY;
const SECTIONS = Object.keys(WHEN_EMPTY) as Section[];

const SWITCHES: Record<string, Faults> = {
  Offline: { offline: true },
  "Slow network": { slowMs: 2000 },
  "Lose responses": { loseResponses: true },
};

export interface Panel {
  readonly host: HTMLElement;
  isOpen(): boolean;
  showStatus(status: SyncStatus): void;
  showRows(rows: Partial<Record<Section, readonly Row[]>>): void;
}

export function createPanel(on: { open(): void; faults(faults: Faults): void }): Panel {
  const rows: Record<Section, readonly Row[]> = { Outbox: [], Cache: [], Files: [], Cursors: [], Log: [] };
  let section: Section = "Outbox";

  const switches = Object.entries(SWITCHES).map(([name, faults]) => {
    const input = element("input", { type: "checkbox", role: "switch", onchange: applyFaults });
    return { input, faults, label: element("label", {}, input, name) };
  });
  const tabs = SECTIONS.map((name) => ({ name, button: element("button", { onclick: () => draw(name) }) }));
  const list = createRowList();
  const summary = element("small");
  const whyNotInSync = element("small", { className: "sync-error" });
  const close = element("button", { ariaLabel: "Close the inspector", onclick: () => setOpen(false) }, "✕");
  const opener = element("button", { className: "opener", onclick: () => setOpen(true) });
  const panel = element(
    "section",
    { hidden: true, onkeydown: ({ key }) => void (key === "Escape" && setOpen(false)) },
    element(
      "div",
      { className: "head" },
      element("strong", {}, "Bus inspector"),
      summary,
      close,
      whyNotInSync,
    ),
    element(
      "div",
      { className: "controls" },
      element("div", { className: "switches" }, ...switches.map(({ label }) => label)),
      element("div", { className: "tabs" }, ...tabs.map(({ button }) => button)),
    ),
    list.element,
  );

  function applyFaults(): void {
    const chosen = switches.filter(({ input }) => input.checked);
    // A fault that was left on must not pass for a bug in the app.
    opener.classList.toggle("faulty", chosen.length > 0);
    on.faults(Object.assign({}, ...chosen.map(({ faults }) => faults)));
  }

  function setOpen(open: boolean): void {
    panel.hidden = !open;
    opener.hidden = open;
    (open ? close : opener).focus();
    if (open) on.open();
  }

  function draw(chosen: Section): void {
    section = chosen;
    for (const { name, button } of tabs) {
      button.textContent = `${name} ${rows[name].length}`;
      button.ariaPressed = String(name === section);
    }
    list.show(rows[section], WHEN_EMPTY[section]);
  }

  // A shadow root keeps the app's styles out, and an adopted sheet passes a strict content security policy.
  const host = element("div", { role: "complementary", ariaLabel: "Bus inspector" });
  const root = host.attachShadow({ mode: "open" });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);
  root.adoptedStyleSheets = [sheet];
  root.append(opener, panel, element("div", { className: "spacer" }));

  return {
    host,
    isOpen: () => !panel.hidden,
    showStatus({
      user,
      connection,
      waiting: batches,
      filesWaiting = 0,
      host: engine,
      storageError,
      syncError,
    }) {
      const waiting = batches + filesWaiting;
      opener.textContent = `Inspector · ${syncError?.code ?? connection}${waiting > 0 ? ` · ${waiting} waiting` : ""}`;
      summary.textContent = storageError ?? `${user ?? "no user"} · ${connection} · engine in the ${engine}`;
      whyNotInSync.textContent = syncError ? `${syncError.code}: ${syncError.reason}` : "";
    },
    showRows(changed) {
      Object.assign(rows, changed);
      if (!panel.hidden) draw(section);
    },
  };
}
