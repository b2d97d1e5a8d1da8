const STATUS_BY_CODE = {
  malformed: 400,
  "signed-out": 401,
  "wrong-user": 401,
  forbidden: 403,
  "wrong-origin": 403,
  "wrong-method": 405,
  "too-large": 413,
  "not-json": 415,
  "too-many-requests": 429,
  "too-many-polls": 429,
  unavailable: 503,
} as const;

type RequestErrorCode = keyof typeof STATUS_BY_CODE;

/** A request that is refused as a whole. Its client is told why, and `onError` is not. */
export class RequestError extends Error {
  override name = "RequestError";
  readonly code: RequestErrorCode;
  readonly status: number;
  readonly retryAfterSeconds: number | undefined;

  constructor(
    code: RequestErrorCode,
    reason: string,
    { retryAfterSeconds }: { retryAfterSeconds?: number } = {},
  ) {
    super(reason);
    this.code = code;
    this.status = STATUS_BY_CODE[code];
    this.retryAfterSeconds = retryAfterSeconds;
  }
}
