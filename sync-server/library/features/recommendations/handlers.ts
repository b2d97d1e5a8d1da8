import { Catalogue } from "../../../../shared/library/catalogue.ts";
import { Copies } from "../../../../shared/library/copies.ts";
import { MyRecommendations } from "../../../../shared/library/recommendations.ts";
import { answer } from "../app.ts";
import { recommend } from "./recommend.ts";

export const recommendationHandlers = [
  // Not live on others' queues: that would have every member's command wake every other member.
  answer(
    MyRecommendations,
    async (_input, { db, session, user }) => recommend(db, session, await session.members.get(user.id)),
    { dependsOn: [Catalogue, Copies] },
  ),
];
