import { createContext, useCallback, useContext, useEffect, useRef, useState } from "react";
import type { Action, View } from "../web/protocol.ts";

const POLL_MS = 400;

/** Resolves to why the action was refused, if it was. */
export type Act = (action: Action) => Promise<string | undefined>;

export const ActContext = createContext<Act>(async () => "The page is not connected");

export function useAct(): Act {
  return useContext(ActContext);
}

export function useConnection(): { view: View | undefined; stopped: boolean; act: Act } {
  const [view, setView] = useState<View>();
  const [stopped, setStopped] = useState(false);
  const shown = useRef("");

  const request = useCallback(async (path: string, init?: RequestInit): Promise<string | undefined> => {
    try {
      const response = await fetch(path, init);
      const text = await response.text();
      setStopped(false);
      if (!response.ok) return text;
      if (text !== shown.current) setView(JSON.parse(text));
      shown.current = text;
      return undefined;
    } catch {
      setStopped(true);
      return "The demo has stopped";
    }
  }, []);

  useEffect(() => {
    let timer: number | undefined;
    const poll = async (): Promise<void> => {
      if (!document.hidden || !shown.current) await request("/view");
      timer = setTimeout(poll, POLL_MS);
    };
    void poll();
    return () => clearTimeout(timer);
  }, [request]);

  const act = useCallback<Act>(
    (action) => request("/act", { method: "POST", body: JSON.stringify(action) }),
    [request],
  );
  return { view, stopped, act };
}
