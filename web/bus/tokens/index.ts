export { type BearerTokens, type BearerTokensOptions, bearerTokens } from "./bearer-tokens.ts";
export type { Tokens } from "./token-store.ts";
