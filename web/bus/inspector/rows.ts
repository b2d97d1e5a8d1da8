import { describeBytes } from "../../../shared/bus/messages/describe-bytes.ts";
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import type { Outcome, Reply, SendRequest, WireResponse } from "../../../shared/bus/protocol/wire.ts";
import type { Stored, Traffic } from "./inspection.ts";

/** One line of a list, which opens to show `content` as JSON. */
export interface Row {
  key: string;
  label: string;
  tone: "plain" | "good" | "wait" | "bad";
  title: string;
  detail: string;
  content: unknown;
}

const TONES = {
  waiting: "wait",
  cancelling: "wait",
  accepted: "good",
  rejected: "bad",
  failed: "bad",
} as const;

function timeOf(at: number): string {
  const date = new Date(at);
  return date.toDateString() === new Date().toDateString()
    ? date.toLocaleTimeString()
    : date.toLocaleString();
}

function join(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" · ");
}

/** `["A", "A", "B"]` gives "A ×2, B". */
function tally(names: string[]): string {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].map(([name, count]) => (count > 1 ? `${name} ×${count}` : name)).join(", ");
}

function reasonOf(outcome: Outcome | undefined): string | undefined {
  return outcome && "reason" in outcome ? outcome.reason : undefined;
}

export function outboxRows({ outbox, problems }: Stored): Row[] {
  const listed = problems.filter(({ hidden }) => !hidden).sort((a, b) => a.sequence - b.sequence);
  return [...listed, ...outbox].map((batch) => {
    const cause = listed.find(({ id }) => batch.outcome?.status === "rejected" && id === batch.outcome.cause);
    const label = batch.outcome?.status ?? (batch.withdrawn ? "cancelling" : "waiting");
    return {
      key: `${batch.id} ${label}`,
      label,
      tone: TONES[label],
      title: tally(batch.commands.map(({ name }) => name)),
      detail: join(
        `#${batch.sequence}`,
        timeOf(batch.sentAt),
        cause ? `builds on #${cause.sequence}` : reasonOf(batch.outcome),
      ),
      content: batch,
    };
  });
}

export function cacheRows({ cache }: Stored): Row[] {
  return cache.map(({ key, timestamp, asOf, lastIncludedSequence, cursor, error, pages, data }) => ({
    key,
    label: error?.code ?? (pages ? "collection" : "query"),
    tone: error ? "bad" : pages?.remaining ? "wait" : "plain",
    title: key,
    detail: join(
      asOf !== undefined && `as of ${timeOf(asOf)}`,
      `timestamp ${timestamp}`,
      lastIncludedSequence > 0 && `includes #${lastIncludedSequence}`,
      !!pages?.remaining && `${pages.remaining} rows to come`,
      error?.reason,
    ),
    content: { data, pages, error, cursor },
  }));
}

function describeFile(file: WireFile): string {
  if (file.state === "awaited")
    return `${describeBytes(file.received)} of ${describeBytes(file.size)} at the server`;
  return file.state === "whole" ? `${describeBytes(file.size)}, whole at the server` : file.state;
}

export function fileRows({ unsentFiles, cachedFiles }: Stored): Row[] {
  const unsent = unsentFiles.map(
    (file): Row => ({
      key: file.id,
      label: file.paused ? "paused" : "unsent",
      tone: file.paused ? "bad" : "wait",
      title: file.id,
      detail: join(
        describeBytes(file.size),
        file.type,
        ...file.batches.map(({ sequence }) => `#${sequence}`),
      ),
      content: file,
    }),
  );
  const cached = cachedFiles.map((file): Row => {
    const { id, known, stored, checkedAt } = file;
    const isCached = known.state === "whole" && stored === known.size;
    const isComing = known.state === "whole" || known.state === "awaited";
    return {
      key: id,
      label: isCached ? "cached" : isComing ? "coming" : known.state,
      tone: isCached ? "plain" : isComing ? "wait" : "bad",
      title: id,
      detail: join(`${describeBytes(stored)} here`, describeFile(known), `as of ${timeOf(checkedAt)}`),
      content: file,
    };
  });
  return [...unsent, ...cached];
}

export function cursorRows({ cursors, clientId }: Stored): Row[] {
  return Object.entries(cursors).map(([stream, cursor]) => ({
    key: stream,
    label: "stream",
    tone: "plain",
    title: stream,
    detail: cursor,
    content: { stream, cursor, client: clientId },
  }));
}

function failureOf(error: string): string {
  if (error === "200") return "response lost";
  if (error === "0") return "redirected";
  return /^\d+$/.test(error) ? `status ${error}` : error;
}

function describeResponse({ key, same, patch }: WireResponse): string {
  if (same) return `${key} unchanged`;
  return patch ? `${key} as a patch` : key;
}

export function trafficRow({ path, request, reply, error, at, ms }: Traffic, number: number): Row {
  const { batches = [] } = request as Partial<SendRequest>;
  const { outcomes = [], snapshot, streams = [], files = [], restored } = (reply ?? {}) as Partial<Reply>;
  const statuses = outcomes.map(({ outcome }) => outcome.status);
  const sent = tally(batches.flatMap(({ commands }) => commands.map(({ name }) => name)));
  const received = tally([
    ...streams.flatMap(({ stream, events, reset }) =>
      reset ? `reset of ${stream}` : events.map(({ name }) => name),
    ),
    ...(snapshot?.responses ?? []).map(describeResponse),
    ...files.map(describeFile),
  ]);
  const wentWrong = !!error || statuses.some((status) => status !== "accepted");
  // The engine itself gives up a poll whenever the screen changes, which is no fault.
  const isRoutine = path === "poll" && (error ? error === "no answer" : !received);
  return {
    key: String(number),
    label: path,
    tone: isRoutine ? "plain" : wentWrong ? "bad" : "good",
    title: sent || received || (error ? failureOf(error) : "nothing new"),
    detail: join(
      timeOf(at),
      `${Math.round(ms)} ms`,
      error && sent ? failureOf(error) : tally(statuses),
      !!sent && !!received && `got ${received}`,
      restored && "the server was restored",
    ),
    content: { request, reply },
  };
}
