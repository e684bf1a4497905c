import { type ReactNode, useEffect, useState } from "react";
import type { ItemView, SubredditView } from "../web/protocol.ts";
import { Modmail } from "./modmail.tsx";
import { Post, type Spotlight } from "./post.tsx";
import { Tabs } from "./tabs.tsx";
import { TextForm } from "./text-form.tsx";

/** Permalinks come with and without the title in them, but always end in ids. */
export function itemAt(url: string, { posts }: SubredditView): ItemView | undefined {
  const segments = new URL(url).pathname.split("/");
  const isNamed = ({ fullname }: ItemView): boolean => segments.includes(fullname.slice(3));
  return posts.flatMap(({ comments }) => comments).find(isNamed) ?? posts.find(isNamed);
}

export function Subreddit({ view, spotlight }: { view: SubredditView; spotlight?: Spotlight }): ReactNode {
  const [tab, setTab] = useState<"posts" | "modmail" | "log">("posts");
  useEffect(() => spotlight && setTab("posts"), [spotlight]);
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
      <div className="feed" key={tab}>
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
