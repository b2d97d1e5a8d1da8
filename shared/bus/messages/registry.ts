import type { Declaration } from "./declarations.ts";

/** An app's declarations: a list, or a module whose other exports are ignored. */
export type Messages = readonly Declaration[] | Readonly<Record<string, unknown>>;

function isDeclaration(value: unknown): value is Declaration {
  const found = value as Partial<Declaration> | null | undefined;
  return !!found?.kind && ("upgrades" in found || "keyOf" in found);
}

export function indexByName(messages: Messages): Map<string, Declaration> {
  const byName = new Map<string, Declaration>();
  for (const declared of Object.values(messages).filter(isDeclaration)) {
    if ((byName.get(declared.name) ?? declared) !== declared) {
      throw new TypeError(`Two messages are named ${declared.name}. Rename one.`);
    }
    byName.set(declared.name, declared);
  }
  return byName;
}
