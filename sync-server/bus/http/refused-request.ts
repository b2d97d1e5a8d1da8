const STATUS_BY_CODE = {
  malformed: 400,
  "signed-out": 401,
  "wrong-user": 401,
  forbidden: 403,
  "wrong-origin": 403,
  "wrong-method": 405,
  "too-large": 413,
  "not-json": 415,
  "not-bytes": 415,
  "too-many-requests": 429,
  "too-many-polls": 429,
  unavailable: 503,
} as const;

type RefusalCode = keyof typeof STATUS_BY_CODE;

/** A request that is refused as a whole. Its client is told why, and `onError` is not. */
export class RefusedRequest extends Error {
  override name = "RefusedRequest";
  readonly code: RefusalCode;
  readonly status: number;
  readonly retryAfterSeconds: number | undefined;

  constructor(code: RefusalCode, reason: string, { retryAfterSeconds }: { retryAfterSeconds?: number } = {}) {
    super(reason);
    this.code = code;
    this.status = STATUS_BY_CODE[code];
    this.retryAfterSeconds = retryAfterSeconds;
  }
}
