import { type ReactNode, useEffect, useRef, useState } from "react";
import type { ItemView, PostView } from "../web/protocol.ts";
import { Markdown } from "./markdown.tsx";
import { PICTURE } from "./pictures.ts";
import { TextForm } from "./text-form.tsx";

/** The item or conversation that a link led to. A new object for each click, so that a second one scrolls again. */
export interface Spotlight {
  tab: "posts" | "modmail";
  fullname?: string;
}

const LATEST_COMMENTS = 3;

export function Post({ post, spotlight }: { post: PostView; spotlight?: Spotlight }): ReactNode {
  const [unfolded, setUnfolded] = useState(false);
  const shown = post.comments.filter(
    ({ fullname, byBot }, index, { length }) =>
      unfolded || byBot || index >= length - LATEST_COMMENTS || fullname === spotlight?.fullname,
  );
  return (
    <article className="box">
      <Item item={post} spotlight={spotlight}>
        <h3>{post.title}</h3>
        {post.hasPicture && <img src={PICTURE} alt={post.title} />}
      </Item>
      <div className="comments">
        {shown.length < post.comments.length && (
          <button type="button" className="quiet" onClick={() => setUnfolded(true)}>
            Show all {post.comments.length} comments
          </button>
        )}
        {shown.map((comment) => (
          <Item key={comment.fullname} item={comment} spotlight={spotlight} />
        ))}
      </div>
      {!post.locked && (
        <TextForm
          prompt="Add a comment"
          verb="Comment"
          toAction={(body) => ({ type: "comment", post: post.fullname, body })}
        />
      )}
    </article>
  );
}

function Item({
  item,
  spotlight,
  children,
}: {
  item: ItemView;
  spotlight?: Spotlight;
  children?: ReactNode;
}): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const [reporting, setReporting] = useState(false);
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (spotlight?.fullname !== item.fullname) return;
    element.current?.scrollIntoView({ block: "center" });
    element.current?.animate({ background: ["#fde68a", "transparent"] }, 2500);
  }, [spotlight, item.fullname]);

  return (
    <div ref={element} className={item.removed ? "item removed" : "item"}>
      <div className="byline">
        <span className={item.byBot ? "bot" : undefined}>u/{item.author}</span>
        <button type="button" className="quiet" onClick={() => setReporting(!reporting)}>
          Report
        </button>
        <button
          type="button"
          className="quiet"
          onClick={() => navigator.clipboard.writeText(item.link).then(() => setCopied(true))}
          onBlur={() => setCopied(false)}
        >
          {copied ? "Copied" : "Copy link"}
        </button>
      </div>
      {children}
      {item.byBot ? <Markdown source={item.body} /> : item.body && <p>{item.body}</p>}
      {item.marks.map(({ text, tone }) => (
        <span key={text} className={`mark ${tone}`}>
          {text}
        </span>
      ))}
      {reporting && (
        <TextForm
          prompt="What is wrong with it?"
          verb="Send report"
          toAction={(reason) => ({ type: "report", item: item.fullname, reason })}
          onDone={() => setReporting(false)}
        />
      )}
    </div>
  );
}
