import { type ReactNode, useRef, useState } from "react";
import type { ChatView, Platform } from "../web/protocol.ts";
import { useAct } from "./connection.ts";

const EXAMPLES = ["/queue", "/user demo_troll", "/stats", "/config show", "/modroom help"];

export function CommandBox({ platform, commands }: { platform: Platform } & Pick<ChatView, "commands">): ReactNode {
  const act = useAct();
  const input = useRef<HTMLInputElement>(null);
  const [line, setLine] = useState("");
  const send = (line: string): Promise<string | undefined> => act({ type: "command", platform, line });
  const matching = commands.filter(({ name }) => line !== "" && (name.startsWith(line) || line.startsWith(`${name} `)));

  return (
    <form
      className="command-box"
      onSubmit={async (event) => {
        event.preventDefault();
        setLine("");
        if (await send(line)) setLine(line);
      }}
    >
      {matching.length > 0 && (
        <div className="suggestions">
          {matching.map(({ name, usage, description }) => (
            <button
              type="button"
              key={name}
              onClick={() => {
                if (name.startsWith(line)) setLine(`${name} `);
                input.current?.focus();
              }}
            >
              <strong>{usage}</strong> {description}
            </button>
          ))}
        </div>
      )}
      <div className="examples">
        {EXAMPLES.map((example) => (
          <button type="button" key={example} onClick={() => send(example)}>
            {example}
          </button>
        ))}
      </div>
      <div className="line">
        <input
          ref={input}
          aria-label="Command"
          placeholder="Type / for commands"
          autoCapitalize="none"
          autoComplete="off"
          spellCheck={false}
          value={line}
          onChange={({ target }) => setLine(target.value)}
        />
        <button type="submit">Send</button>
      </div>
    </form>
  );
}
