import { type MouseEvent, type ReactNode, useEffect, useState } from "react";
import type { Platform } from "../web/protocol.ts";
import { Chat } from "./chat.tsx";
import { type Act, ActContext, useConnection } from "./connection.ts";
import logo from "./logo.svg";
import type { Spotlight } from "./post.tsx";
import { Subreddit, spotlightFor } from "./subreddit.tsx";
import { Tabs } from "./tabs.tsx";

const TOAST_MS = 6000;

export function App(): ReactNode {
  const { view, stopped, act } = useConnection();
  const [platform, setPlatform] = useState<Platform>("discord");
  // A narrow screen shows one pane at a time.
  const [pane, setPane] = useState<"chat" | "subreddit">("chat");
  const [spotlight, setSpotlight] = useState<Spotlight>();
  const [toast, setToast] = useState<{ text: string }>();
  useEffect(() => {
    const timer = toast && setTimeout(() => setToast(undefined), TOAST_MS);
    return () => clearTimeout(timer);
  }, [toast]);

  const actOrComplain: Act = async (action) => {
    const refusal = await act(action);
    // A dialog covers the page, and shows its own refusals.
    setToast(refusal && action.type !== "submit" ? { text: refusal } : undefined);
    return refusal;
  };

  /** Links name the real Reddit, where none of this exists. They lead to the simulated item instead. */
  const followLink = (event: MouseEvent): void => {
    const anchor = event.nativeEvent.composedPath().find((target) => target instanceof HTMLAnchorElement);
    if (!anchor || !view || event.button > 1) return;
    event.preventDefault();
    event.stopPropagation();
    const target = spotlightFor(anchor.href, view.subreddit);
    if (target) {
      setSpotlight(target);
      setPane("subreddit");
    } else setToast({ text: `This link leads outside the simulation: ${anchor.href}` });
  };

  return (
    <ActContext value={actOrComplain}>
      <header className="masthead">
        <img src={logo} alt="" />
        <h1>Modroom</h1>
        <p>
          <strong>Simulation</strong> Modroom is real. Reddit, Discord and Slack are stand-ins.
        </p>
      </header>
      {stopped && (
        <p className="stopped" role="alert">
          The demo has stopped, and its data is gone. Start it again with <code>modroom demo</code>.
        </p>
      )}
      {view && (
        <>
          <nav className="scenes" aria-label="Scenarios">
            <div>
              <span>Start a scenario</span>
              {view.scenes.map((label) => (
                <button type="button" key={label} onClick={() => actOrComplain({ type: "scene", label })}>
                  {label}
                </button>
              ))}
            </div>
            <p aria-live="polite">{view.caption}</p>
          </nav>
          <main data-pane={pane} onClickCapture={followLink} onAuxClickCapture={followLink}>
            <Chat platform={platform} onPlatform={setPlatform} view={view.chats[platform]} pane={pane} />
            <Subreddit view={view.subreddit} spotlight={spotlight} />
          </main>
          <footer className="panes">
            <Tabs
              labels={{ chat: "Mod channel", subreddit: `r/${view.subreddit.name}` }}
              chosen={pane}
              onChoose={setPane}
            />
          </footer>
        </>
      )}
      {toast && (
        <p className="toast" role="alert">
          {toast.text}
        </p>
      )}
    </ActContext>
  );
}
