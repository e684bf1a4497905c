import { type ReactNode, useEffect, useRef } from "react";
import type { ChatView, Platform } from "../web/protocol.ts";
import { CommandBox } from "./command-box.tsx";
import { useAct } from "./connection.ts";
import { Dialog } from "./dialog.tsx";
import { DiscordMessage } from "./discord-message.tsx";
import { SlackMessage } from "./slack-message.tsx";
import { Tabs } from "./tabs.tsx";

interface Props {
  platform: Platform;
  onPlatform(platform: Platform): void;
  view: ChatView;
  pane: string;
}

export function Chat({ platform, onPlatform, view, pane }: Props): ReactNode {
  const act = useAct();
  const list = useRef<HTMLDivElement>(null);
  const newest = view.messages.at(-1)?.id;
  // A hidden pane cannot scroll, so it does once it is shown.
  useEffect(() => {
    // Discord's elements get their height a moment after React has placed them.
    const frame = requestAnimationFrame(() => {
      const last = list.current?.lastElementChild;
      if (last instanceof HTMLElement) list.current?.scrollTo({ top: last.offsetTop });
    });
    return () => cancelAnimationFrame(frame);
  }, [newest, pane]);

  const Message = platform === "discord" ? DiscordMessage : SlackMessage;
  return (
    <section className={`chat ${platform}`} aria-label="Mod channel">
      <header>
        <h2># mod-alerts</h2>
        <Tabs labels={{ discord: "Discord", slack: "Slack" }} chosen={platform} onChoose={onPlatform} />
      </header>
      <div className="messages" ref={list} role="log">
        {view.messages.length === 0 && <p className="empty">Modroom is reading the subreddit…</p>}
        {view.messages.map((message) => (
          <article key={message.id} className={message.private ? "private" : "card"}>
            <Message
              message={message}
              groups={view.groups}
              onPress={(label) => act({ type: "click", platform, message: message.id, label })}
              onDismiss={() => act({ type: "dismiss", platform, message: message.id })}
            />
          </article>
        ))}
      </div>
      <CommandBox platform={platform} commands={view.commands} />
      {view.dialog && <Dialog key={`${platform} ${view.dialog.number}`} platform={platform} dialog={view.dialog} />}
    </section>
  );
}
