import type { ReactNode } from "react";
import type { ConversationView } from "../web/protocol.ts";
import { Markdown } from "./markdown.tsx";
import { TextForm } from "./text-form.tsx";

export function Modmail({ conversations }: { conversations: ConversationView[] }): ReactNode {
  if (conversations.length === 0) return <p className="empty">No modmail yet. Start “Missing explanation”.</p>;
  return conversations.map(({ id, subject, participant, messages }) => (
    <article className="box" key={id}>
      <h3>{subject}</h3>
      <div className="comments">
        {messages.map(({ id, author, byBot, body, internal }) => (
          <div className="item" key={id}>
            <div className="byline">
              <span className={byBot ? "bot" : undefined}>u/{author}</span>
            </div>
            {byBot ? <Markdown source={body} /> : <p>{body}</p>}
            {internal && <span className="mark neutral">Private note for moderators</span>}
          </div>
        ))}
      </div>
      <TextForm
        prompt={`Answer as u/${participant}`}
        verb="Reply"
        toAction={(body) => ({ type: "modmail", conversation: id, body })}
      />
    </article>
  ));
}
