const UNKNOWN_AUTHORITY =
  /^(SELF_SIGNED_CERT_IN_CHAIN|DEPTH_ZERO_SELF_SIGNED_CERT|UNABLE_TO_(GET|VERIFY)_\w+)$/;

function adviceFor({ code = "", message }: NodeJS.ErrnoException): string | undefined {
  // Unlike psql, `pg` checks the certificate even where the URL only asks for encryption.
  if (UNKNOWN_AUTHORITY.test(code)) {
    return (
      "Download the database provider's CA certificate, and end the URL with " +
      "?sslmode=verify-full&sslrootcert=FILE. Or, to encrypt without checking who answers, with ?sslmode=no-verify"
    );
  }
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID") return "Give the URL a host name that the certificate lists";
  if (message.includes("does not support SSL")) {
    return "Turn TLS on in PostgreSQL or, on a network that you trust, end the URL with ?sslmode=disable";
  }
  if (code === "28000" && /no encryption|SSL off/.test(message)) {
    return "If the server takes only TLS, end the URL with ?sslmode=verify-full";
  }
  if (code === "28P01")
    return "Check the URL's user and password, and write any # / or ? in them as %23 %2F %3F";
  if (code === "3D000") return "Make it with CREATE DATABASE, or correct the name at the end of the URL";
  return undefined;
}

/** Adds what to do to the message of an error in connecting, where that is known. Its code stays. */
export function withAdvice(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const advice = adviceFor(error);
  if (advice) error.message += `. ${advice}`;
  return error;
}
