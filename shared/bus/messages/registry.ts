import type { Declaration } from "./declarations.ts";

/** An app's declarations: a list, or a module whose other exports are ignored. */
export type Messages = readonly Declaration[] | Readonly<Record<string, unknown>>;

function isDeclaration(value: unknown): value is Declaration {
  const candidate = value as Partial<Declaration> | null | undefined;
  return !!candidate?.kind && ("upgrades" in candidate || "keyOf" in candidate);
}

export function indexByName(messages: Messages): Map<string, Declaration> {
  const byName = new Map<string, Declaration>();
  for (const declared of Object.values(messages).filter(isDeclaration)) {
    const sameName = byName.get(declared.name);
    if (sameName && sameName !== declared) {
      throw new TypeError(`Two messages are named ${declared.name}. Rename one.`);
    }
    byName.set(declared.name, declared);
  }
  return byName;
}
