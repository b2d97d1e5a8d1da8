// A sign-in whose refresh token works once. Using one twice ends it, as at a careful identity provider.
import express from "express";

const signIn = { generation: 0, hasExpired: false, hasEnded: false };

export function authenticate({ headers }: Request): { id: string } | null {
  const isCurrent = headers.get("authorization") === `Bearer access-${signIn.generation}`;
  return isCurrent && !signIn.hasExpired && !signIn.hasEnded ? { id: "ann" } : null;
}

export const authRoutes = express
  .Router()
  .post("/refresh", express.text(), ({ body }, response) => {
    signIn.hasEnded ||= body !== `refresh-${signIn.generation}`;
    if (signIn.hasEnded) return response.sendStatus(401);
    Object.assign(signIn, { generation: signIn.generation + 1, hasExpired: false });
    response.json({ access: `access-${signIn.generation}`, refresh: `refresh-${signIn.generation}` });
  })
  .post("/set", ({ body }, response) => response.json(Object.assign(signIn, body)));
