import { type ReactNode, useEffect, useRef, useState } from "react";
import type { ItemView, SubredditView } from "../web/protocol.ts";
import { Modmail } from "./modmail.tsx";
import { Post, type Spotlight } from "./post.tsx";
import { Tabs } from "./tabs.tsx";
import { TextForm } from "./text-form.tsx";

/** Permalinks come with and without the title in them, but always end in ids. */
export function spotlightFor(url: string, { posts, modmail }: SubredditView): Spotlight | undefined {
  const segments = new URL(url).pathname.split("/");
  const isNamed = ({ fullname }: ItemView): boolean => segments.includes(fullname.slice(3));
  if (modmail.some(({ id }) => segments.includes(id))) return { tab: "modmail" };
  const item = posts.flatMap(({ comments }) => comments).find(isNamed) ?? posts.find(isNamed);
  return item && { tab: "posts", fullname: item.fullname };
}

export function Subreddit({ view, spotlight }: { view: SubredditView; spotlight?: Spotlight }): ReactNode {
  const [tab, setTab] = useState<"posts" | "modmail" | "log">("posts");
  useEffect(() => spotlight && setTab(spotlight.tab), [spotlight]);
  // A post with a new comment moves to the top, and the visitor with it.
  const feed = useRef<HTMLDivElement>(null);
  useEffect(() => void feed.current?.scrollTo({ top: 0 }), [view.posts[0]?.fullname]);
  const counted = (label: string, { length }: unknown[]): string => (length > 0 ? `${label} (${length})` : label);

  return (
    <section className="subreddit" aria-label="Subreddit">
      <header>
        <h2>r/{view.name}</h2>
        <Tabs
          labels={{ posts: "Posts", modmail: counted("Modmail", view.modmail), log: counted("Bot log", view.log) }}
          chosen={tab}
          onChoose={setTab}
        />
      </header>
      <div className="feed" key={tab} ref={feed}>
        {tab === "posts" && <NewPost />}
        {tab === "posts" && view.posts.map((post) => <Post key={post.fullname} post={post} spotlight={spotlight} />)}
        {tab === "modmail" && <Modmail conversations={view.modmail} />}
        {tab === "log" && <BotLog log={view.log} />}
      </div>
    </section>
  );
}

function NewPost(): ReactNode {
  const [needsExplanation, setNeedsExplanation] = useState(false);
  return (
    <div className="box">
      <TextForm prompt="Write a post" verb="Post" toAction={(title) => ({ type: "post", title, needsExplanation })}>
        <label>
          <input
            type="checkbox"
            checked={needsExplanation}
            onChange={({ target }) => setNeedsExplanation(target.checked)}
          />
          With a flair that needs an explanation
        </label>
      </TextForm>
    </div>
  );
}

function BotLog({ log }: Pick<SubredditView, "log">): ReactNode {
  if (log.length === 0) return <p className="empty">The bot has changed nothing yet. Press Remove on a card.</p>;
  return (
    <ol className="box log">
      {log.map(({ at, text, link }) => (
        <li key={`${at} ${text} ${link}`}>
          <time>{new Date(at).toLocaleTimeString()}</time>
          {link ? <a href={link}>{text}</a> : <span>{text}</span>}
        </li>
      ))}
    </ol>
  );
}
