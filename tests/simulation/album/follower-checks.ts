// A batch runs only after what it builds on, and is refused as a follower only where that was not accepted.

import { SET_BACK, SET_BACK_AND_FORGOTTEN, STORED_TWICE } from "../model/excuses.ts";
import { withFollowers } from "../model/with-followers.ts";

const DEPENDENCY = "bus/dependency";
const isRefusal = ({ status }) => status !== "accepted";

export class FollowerChecks {
  #model;
  #attempts;
  /** Each cancel, dismissal and retry, as `{ kind, device, ids, askedAt, doneAt }`. A group's head is first. */
  #choices = [];

  constructor(model, attempts) {
    this.#model = model;
    this.#attempts = attempts;
  }

  noticeChoice({ kind, device, change, done }) {
    const ids = withFollowers([change]).map(({ id }) => id);
    const choice = { kind, device, ids, askedAt: this.#model.tick(), doneAt: Number.POSITIVE_INFINITY };
    this.#choices.push(choice);
    done.then((resolved) => {
      if (resolved) choice.doneAt = this.#model.tick();
    });
  }

  /** The problems that have one cause are one entry of the list. The cause stands apart once a retry of it is accepted. */
  checkGroups(tab, changes) {
    const causes = new Set();
    for (const { id, status, cause = id, followers = [] } of changes) {
      if (status !== "rejected" && status !== "failed") continue;
      if (causes.has(cause)) this.#model.fail(8, `${tab.name} lists ${id} apart from its cause`);
      if (cause !== id || !this.#isMadeGood(id, tab.device)) causes.add(cause);
      for (const follower of followers) {
        if (follower.code !== DEPENDENCY || follower.cause !== cause)
          this.#model.fail(8, `${tab.name} lists ${follower.id} under ${id}, which it does not follow`);
        this.#model.reached.add(
          cause === id ? "a follower under its cause" : "a follower that heads its group",
        );
      }
    }
  }

  /** `errorQueue` has the entries that the server holds in the end. */
  finish(errorQueue) {
    const model = this.#model;
    for (const { batchId, need } of model.backstage.unmetNeeds)
      this.#checkRanWithout(this.#attempts.get(batchId), model.batchOf(need));
    for (const attempt of this.#attempts.all()) {
      for (const { code, cause } of attempt.outcomes)
        if (code === DEPENDENCY) this.#checkRefusal(attempt, cause);
    }
    for (const choice of this.#choices) if (choice.kind === "retry") this.#checkRetry(choice);
    for (const { messages } of errorQueue) {
      const batch = model.batchOfCommands(messages);
      if (batch && batch.ending !== "throw") model.fail(9, `${batch.name} is in the error queue`);
    }
  }

  #isMadeGood(cause, device) {
    const { batch, client, sequence } = this.#attempts.get(cause);
    return this.#attempts
      .of(batch, device, client)
      .some((retry) => retry.sequence > sequence && !retry.outcomes.every(isRefusal));
  }

  #choicesOn({ id }, ...kinds) {
    return this.#choices.filter(({ kind, ids }) => kinds.includes(kind) && ids.includes(id));
  }

  /** The choices after which it binds no more. One that a clone has retried is not listed, so its follower stands for it. */
  #releasesOf(attempt) {
    const standsForIt = ({ outcomes }) =>
      attempt.wasReplaced && outcomes.some(({ cause }) => cause === attempt.id);
    const standIns = this.#attempts.all().filter(standsForIt);
    return [
      ...this.#choicesOn(attempt, "dismiss", "cancel"),
      ...standIns.flatMap((one) => this.#choicesOn(one, "dismiss", "retry")),
    ];
  }

  #checkRanWithout(follower, creator) {
    const { batch, id, firstSentAt } = follower;
    const queuedBy = Math.min(firstSentAt, id === batch.id ? batch.storedAt : firstSentAt);
    const isBoundOn = (device) => {
      const ahead = this.#attempts.lastBefore(follower, creator, device);
      return ahead && !this.#releasesOf(ahead).some(({ askedAt }) => askedAt < queuedBy);
    };
    const devices = this.#attempts.sendersOf(follower);
    if (!devices.every(isBoundOn)) return;
    const text = `${batch.name} ran, though ${creator.name} was not accepted`;
    this.#model.failUnlessExcused(2, text, creator, [SET_BACK_AND_FORGOTTEN]);
  }

  /** The attempts that it builds on, and that were not accepted at some time. */
  #refusedCreatorsOf(follower) {
    const devices = this.#attempts.sendersOf(follower);
    return follower.batch.creators
      .flatMap((creator) =>
        devices.flatMap((device) => this.#attempts.lastBefore(follower, creator, device) ?? []),
      )
      .filter(({ batch, outcomes }) => outcomes.some(isRefusal) || batch.operated || batch.isSetBack);
  }

  #followsFrom(follower, cause) {
    return this.#refusedCreatorsOf(follower).some((one) => one.id === cause || this.#followsFrom(one, cause));
  }

  #checkRefusal(follower, cause) {
    const model = this.#model;
    const { batch } = follower;
    if (!this.#followsFrom(follower, cause)) {
      // A batch that was stored twice has one id under two clients, and the model knows only its last place.
      const text = `${batch.name} was refused as a follower of ${cause}, which it is not`;
      return model.failUnlessExcused(2, text, batch, [STORED_TWICE]);
    }
    const creators = this.#refusedCreatorsOf(follower);
    if (!creators.some(({ id }) => id === cause)) model.reached.add("a follower of a follower");
    const wasDismissedBefore = (creator) =>
      this.#choicesOn(creator, "dismiss").some(
        ({ device, doneAt }) => device === batch.device && doneAt < batch.calledAt,
      );
    if (creators.every(wasDismissedBefore))
      model.failUnlessExcused(2, `${batch.name} followed a dismissed change`, creators[0].batch, [SET_BACK]);
  }

  #checkRetry({ device, ids, doneAt }) {
    const group = ids.map((id) => this.#attempts.get(id));
    // Another tab, a clone or an operator may have got to one of them first.
    const isContested = (one) => this.#choicesOn(one, "retry", "dismiss").length > 1 || one.batch?.operated;
    if (group.length < 2 || doneAt === Number.POSITIVE_INFINITY || group.some(isContested)) return;
    if (group.some(({ batch }) => !batch || batch.metEviction || batch.isSetBack)) return;
    const sequences = group.map(
      ({ batch, client, sequence }) =>
        this.#attempts.of(batch, device, client).find((retry) => retry.sequence > sequence)?.sequence,
    );
    if (sequences.every((sequence, index) => sequence === sequences[0] + index))
      this.#model.reached.add("a retry of a group");
    else this.#model.fail(2, `a retry sent [${group.map(({ batch }) => batch.name)}] as [${sequences}]`);
  }
}
