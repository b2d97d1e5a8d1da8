// Added to any contestant's page, this shows every note in the same React list.
import { createElement, memo, type ReactNode, useLayoutEffect } from "react";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import type { Note } from "../apps/notes.ts";

/** Times since 1970. */
export interface Shown {
  /** React had changed the page, and the browser had laid it out. */
  laidOut: number;
  /** The next frame had been painted. */
  painted: number;
}

export interface List {
  /** Resolves once some row has had this text. */
  shown(text: string): Promise<Shown>;
}

declare global {
  var list: Promise<List>;
}

const shownTexts = new Map<string, Promise<Shown>>();
const changes = new EventTarget();
let newTexts: string[] = [];

const Row = memo(({ text }: { text: string }): ReactNode => {
  useLayoutEffect(() => void newTexts.push(text), [text]);
  return createElement("li", null, text);
});

globalThis.list = driver.then(({ watch, now }) => {
  const container = document.body.appendChild(document.createElement("ul"));
  const root = createRoot(container);

  function render(notes: readonly Note[]): void {
    flushSync(() => root.render(notes.map(({ id, text }) => createElement(Row, { key: id, text }))));
  }

  watch?.((notes) => {
    render(notes);
    if (newTexts.length === 0) return;
    container.getBoundingClientRect();
    const laidOut = now();
    const shown = new Promise<Shown>((resolve) =>
      requestAnimationFrame(() => setTimeout(() => resolve({ laidOut, painted: now() }))),
    );
    for (const text of newTexts) if (!shownTexts.has(text)) shownTexts.set(text, shown);
    newTexts = [];
    changes.dispatchEvent(new Event("change"));
  });

  return {
    async shown(text) {
      while (!shownTexts.has(text))
        await new Promise((resolve) => changes.addEventListener("change", resolve, { once: true }));
      return shownTexts.get(text) as Promise<Shown>;
    },
  };
});
