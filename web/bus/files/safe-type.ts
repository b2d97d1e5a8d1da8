/** Types that a browser shows or saves, and never runs. SVG and other XML can hold scripts. */
const INERT =
  /^((image|audio|video|font)\/[\w.-]+|text\/(plain|csv|markdown)|application\/(pdf|json|zip|gzip|msword|vnd\.(ms-|oasis\.|openxmlformats-)[\w.-]+))(;[\w =.;-]*)?$/;

/** A blob's URL has the app's origin, so a file that a browser would open as a page gets a type that it will not. */
export function safeType(type: string): string {
  return INERT.test(type) ? type : "application/octet-stream";
}
