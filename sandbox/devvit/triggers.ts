import { ADMINS, type LogEntry, type Post, type Thing } from "../reddit/model.ts";
import type { Store } from "../reddit/store.ts";

export interface Trigger {
  subreddit: string;
  at: Date;
  /** As in Devvit's catalogue of trigger events, with the snapshots' main fields. */
  payload: { type: string } & Record<string, unknown>;
}

/** Devvit's `EventSource`. */
const SOURCES = { author: 1, admin: 2, moderator: 3 };

export function listenForTriggers(store: Store, fire: (trigger: Trigger) => void): void {
  const user = (name: string): object => ({ id: `t2_${store.findAccount(name)?.id ?? "0"}`, name });
  const emit = (subreddit: string, at: Date, payload: Trigger["payload"]): void => {
    const { id, name } = store.subreddit(subreddit);
    fire({ subreddit: name, at, payload: { ...payload, subreddit: { id: `t5_${id}`, name } } });
  };
  const deletion = (thing: Thing, at: Date, source: number): void =>
    emit(thing.subreddit, at, {
      type: `${kindOf(thing)}Delete`,
      ...(thing.kind === "t3"
        ? { postId: thing.fullname }
        : { commentId: thing.fullname, postId: thing.post.fullname, parentId: thing.parent }),
      author: user(thing.author),
      deletedAt: at.toISOString(),
      source,
      reason: 0,
    });

  store.events.on("thing", (event, thing) => {
    if (event === "Delete") return deletion(thing, new Date(), SOURCES.author);
    const type = event === "Filter" ? `AutomoderatorFilter${kindOf(thing)}` : kindOf(thing) + event;
    emit(thing.subreddit, event === "Create" ? thing.createdAt : new Date(), {
      type,
      ...snapshots(thing),
      author: user(thing.author),
    });
  });
  store.events.on("log", ({ id, subreddit, action, moderator, targetFullname, at }: LogEntry) => {
    const target = store.findThing(targetFullname ?? "");
    const { post: targetPost, comment: targetComment } = target ? snapshots(target) : { post: undefined };
    const actionedAt = at.toISOString();
    emit(subreddit, at, {
      type: "ModAction",
      id,
      action,
      actionedAt,
      moderator: user(moderator),
      targetPost,
      targetComment,
    });
    if (target && /^(remove|spam)/.test(action))
      deletion(target, at, moderator === ADMINS ? SOURCES.admin : SOURCES.moderator);
    if (target && action === "editflair")
      emit(subreddit, at, { type: "PostFlairUpdate", post: targetPost, author: user(moderator) });
  });
}

function kindOf({ kind }: Thing): string {
  return kind === "t3" ? "Post" : "Comment";
}

function snapshots(thing: Thing): { post: object; comment?: object } {
  if (thing.kind === "t3") return { post: postSnapshot(thing) };
  const { fullname: id, parent: parentId, body, permalink, post, createdAt } = thing;
  return {
    post: postSnapshot(post),
    comment: { id, parentId, postId: post.fullname, body, permalink, createdAt: +createdAt },
  };
}

function postSnapshot({ fullname: id, title, body: selftext, url, permalink, nsfw, createdAt }: Post): object {
  return { id, title, selftext, url: url ?? permalink, isSelf: url === null, permalink, nsfw, createdAt: +createdAt };
}
