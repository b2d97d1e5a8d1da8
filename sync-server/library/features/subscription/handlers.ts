import { SETTINGS_TOPIC } from "../../../../shared/library/settings.ts";
import { SubscriptionDetails, UpdateAddress } from "../../../../shared/library/subscription.ts";
import { answer, consume } from "../app.ts";

export const subscriptionHandlers = [
  consume(UpdateAddress, async ({ address }, { session, user }) => {
    const member = await session.members.get(user.id);
    member.moveHouse(address, await session.settings.get());
  }),

  answer(
    SubscriptionDetails,
    async (_input, { session, user }) => {
      const { planId, address } = (await session.members.get(user.id)).profile;
      const { currency } = await session.settings.get();
      return { plan: await session.plans.get(planId), currency, address };
    },
    { dependsOn: [SETTINGS_TOPIC] },
  ),
];
