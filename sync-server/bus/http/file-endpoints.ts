import {
  decodeDownload,
  decodeFileQuestions,
  decodeUpload,
} from "../../../shared/bus/protocol/decode-request.ts";
import type { Download, FileQuestions, Upload, WireFile } from "../../../shared/bus/protocol/files.ts";
import type { Envelope, Reply } from "../../../shared/bus/protocol/wire.ts";
import { leastChunkBytes } from "../../../shared/bus/sizes.ts";
import { answerFileQuestions, isSentBy, stateForReader, stateForSender } from "../files/file-states.ts";
import { receiveChunk } from "../files/receive-chunk.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { readBytes } from "../storage/file-bytes.ts";
import { readFileRecord } from "../storage/file-records.ts";
import type { Endpoint } from "./endpoint.ts";
import { createRateLimit } from "./rate-limit.ts";
import { readBody, readFrame } from "./read-request.ts";
import { RefusedRequest } from "./refused-request.ts";
import { frameResponse, replyResponse } from "./responses.ts";

/** Only a file's last chunk may be shorter, or a sender could fill the database with rows. */
const LEAST_CHUNK_BYTES = 4096;

export function createFileEndpoints(runtime: Runtime): Record<string, Endpoint> {
  const { clock, sizes, settings } = runtime;
  const { db } = runtime.transactions;
  // Counted apart from sends and polls, so that a fast transfer cannot lock out the user's commands.
  const limitRate = createRateLimit(clock, settings.requestsPerSecond);
  const leastBytes = Math.min(LEAST_CHUNK_BYTES, leastChunkBytes(sizes));

  function encode({ nonce }: Envelope, files: WireFile[]): string {
    return JSON.stringify({ nonce, now: clock.now(), files } satisfies Reply);
  }

  const files: Endpoint<Envelope & FileQuestions> = {
    limitRate,
    read: (request) => readBody(request, decodeFileQuestions),
    answer: async (request, body, { user }) =>
      replyResponse(
        request,
        encode(body, await answerFileQuestions(runtime, { client: body.client, user }, body)),
      ),
  };

  const upload: Endpoint<Envelope & Upload> = {
    limitRate,
    read: (request) => readFrame(request, decodeUpload),
    async answer(request, body, { user }) {
      const { client, file: id, offset, bytes } = body;
      const record = await readFileRecord(db, id);
      if (!isSentBy(record, { client, user }))
        throw new RefusedRequest("forbidden", "No accepted command of this client names that file.");
      const end = offset + bytes.length;
      if (end > record.size) throw new RefusedRequest("malformed", `The file has only ${record.size} bytes.`);
      if (end < record.size && bytes.length < leastBytes)
        throw new RefusedRequest("malformed", `Only a file's last chunk may have under ${leastBytes} bytes.`);
      const after = await receiveChunk(runtime, record, body);
      return replyResponse(request, encode(body, [after ? stateForSender(after) : { id, state: "unknown" }]));
    },
  };

  const download: Endpoint<Envelope & Download> = {
    limitRate,
    read: (request) => readBody(request, decodeDownload),
    async answer(_request, body, { user }) {
      const { client, file: id, offset, length } = body;
      const state = await stateForReader(runtime, { client, user }, id, await readFileRecord(db, id));
      const hasBytes = state.state === "whole" && offset < state.size;
      const bytes = hasBytes
        ? await readBytes(db, id, offset, Math.min(length, sizes.bytesPerChunk))
        : new Uint8Array();
      return frameResponse(encode(body, [state]), bytes);
    },
  };

  return { files, upload, download };
}
