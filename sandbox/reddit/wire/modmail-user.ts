import { bansInForce } from "../bans.ts";
import type { Conversation, Thing } from "../model.ts";
import { latestMessage } from "../modmail.ts";
import { muteEnd, muteOf } from "../mutes.ts";
import type { Store } from "../store.ts";
import { Timeline } from "../timeline.ts";
import { isoMicroseconds, WEB_ORIGIN } from "./encoding.ts";

type Fields = Record<string, unknown>;

const RECENT_COUNT = 10;

/** What modmail tells about a conversation's participant. Empty when there is none, or none any more. */
export function modmailUserJson(store: Store, { participant, subreddit }: Conversation): Fields {
  const account = participant === null ? undefined : store.findAccount(participant);
  if (!account || account.state === "deleted") return {};
  const recent = (kind: Thing["kind"]): Fields =>
    Object.fromEntries(
      [
        ...Timeline.newestFirst(
          [account.history],
          (thing) => thing.kind === kind && thing.subreddit === subreddit && !thing.deleted,
          RECENT_COUNT,
        ),
      ].map((thing) => [thing.fullname, recentThingJson(thing)]),
    );
  const conversations = store.conversations
    .filter((other) => other.participant === participant && other.subreddit === subreddit)
    .slice(-RECENT_COUNT);
  const place = store.subreddit(subreddit);
  const ban = bansInForce(place).find(({ user }) => user === account.name);
  const mute = muteOf(place, account.name);
  return {
    id: `t2_${account.id}`,
    name: account.name,
    created: isoMicroseconds(account.createdAt, "+00:00"),
    isSuspended: account.state === "suspended",
    isShadowBanned: account.state === "shadowbanned",
    approveStatus: { isApproved: place.approvedUsers.has(account.name) },
    banStatus: {
      isBanned: ban !== undefined,
      isPermanent: ban?.days === null,
      endDate: null,
      reason: ban?.reason ?? "",
    },
    muteStatus: {
      isMuted: mute !== undefined,
      muteCount: Number(place.mutes.has(account.name)),
      endDate: mute ? isoMicroseconds(muteEnd(mute), "+00:00") : null,
      reason: mute?.note ?? "",
    },
    recentPosts: recent("t3"),
    recentComments: recent("t1"),
    recentConvos: Object.fromEntries(conversations.map((other) => [other.id, recentConversationJson(store, other)])),
  };
}

function recentThingJson(thing: Thing): Fields {
  return {
    ...(thing.kind === "t3" ? { title: thing.title } : { title: thing.post.title, comment: thing.body }),
    permalink: `${WEB_ORIGIN}${thing.permalink}`,
    date: isoMicroseconds(thing.createdAt, "+00:00"),
  };
}

function recentConversationJson(store: Store, conversation: Conversation): Fields {
  const latest = latestMessage(store, conversation);
  return {
    id: conversation.id,
    subject: conversation.subject,
    permalink: `https://mod.reddit.com/mail/perma/${conversation.id}`,
    date: latest && isoMicroseconds(latest.sentAt, "+0000"),
  };
}
