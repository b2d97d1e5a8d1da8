// biome-ignore-all lint/correctness/useHookAtTopLevel: these are not React hooks, and this file is only type-checked
import * as svelte from "alexandria-sync/svelte";
import * as vue from "alexandria-sync/vue";
import { get } from "svelte/store";
import { expectTypeOf } from "vitest";
import { ref } from "vue";
import { AddNote, MyNotes, NoteById, NoteShared, Notes, NumberNote } from "./notes.ts";

type Note = { id: string; text: string };

expectTypeOf(vue.useQuery(MyNotes()).value.data).toEqualTypeOf<Note[] | undefined>();
expectTypeOf(vue.useQuery(() => NoteById({ id: "1" })).value.data).toEqualTypeOf<Note | null | undefined>();
expectTypeOf(vue.useRow(Notes, ref("1")).value.row).toEqualTypeOf<Note | undefined>();
expectTypeOf(vue.useView(Notes, { where: ({ text }) => text > "" }).value.rows[0]).toEqualTypeOf<Note>();
expectTypeOf(vue.useCommand(NumberNote).value.result).toEqualTypeOf<{ number: number } | undefined>();
expectTypeOf(vue.useCommand(AddNote).value.changes[0].input.pinned).toEqualTypeOf<boolean>();
vue.useEvent(NoteShared, (input) => expectTypeOf(input).toEqualTypeOf<{ by: string }>());

expectTypeOf(get(svelte.useQuery(MyNotes())).data).toEqualTypeOf<Note[] | undefined>();
expectTypeOf(get(svelte.useQuery(() => NoteById({ id: "1" }))).data).toEqualTypeOf<Note | null | undefined>();
expectTypeOf(get(svelte.useRow(Notes, () => "1")).row).toEqualTypeOf<Note | undefined>();
expectTypeOf(get(svelte.useView(Notes, { where: ({ text }) => text > "" })).rows[0]).toEqualTypeOf<Note>();
expectTypeOf(get(svelte.useCommand(NumberNote)).result).toEqualTypeOf<{ number: number } | undefined>();
expectTypeOf(get(svelte.useCommand(AddNote)).changes[0].input.pinned).toEqualTypeOf<boolean>();
svelte.useEvent(NoteShared, (input) => expectTypeOf(input).toEqualTypeOf<{ by: string }>());
