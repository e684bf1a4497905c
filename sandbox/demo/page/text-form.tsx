import { type ReactNode, useState } from "react";
import type { Action } from "../web/protocol.ts";
import { useAct } from "./connection.ts";

interface Props {
  prompt: string;
  verb: string;
  toAction(text: string): Action;
  onDone?(): void;
  children?: ReactNode;
}

/** One line of text and a button. What was typed comes back if it is refused. */
export function TextForm({ prompt, verb, toAction, onDone, children }: Props): ReactNode {
  const act = useAct();
  const [text, setText] = useState("");
  return (
    <form
      className="text-form"
      onSubmit={async (event) => {
        event.preventDefault();
        setText("");
        if (await act(toAction(text))) setText(text);
        else onDone?.();
      }}
    >
      <input aria-label={prompt} placeholder={prompt} value={text} onChange={({ target }) => setText(target.value)} />
      <button type="submit">{verb}</button>
      {children}
    </form>
  );
}
