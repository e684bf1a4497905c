import type { MouseEvent, ReactNode } from "react";
import { type Block, Message } from "slack-blocks-to-jsx";
import logo from "./logo.svg";
import type { MessageProps } from "./message-props.ts";
import { PICTURE } from "./pictures.ts";

export function SlackMessage({ message, groups, onPress, onDismiss }: MessageProps): ReactNode {
  const { text = "", blocks = [{ type: "section", text: { type: "plain_text", text } }] } = message.payload as {
    text?: string;
    blocks?: Block[];
  };
  // The renderer draws buttons, but takes no handler for them.
  const press = ({ target }: MouseEvent): void => {
    const button = target instanceof Element && target.closest(".slack_blocks_to_jsx__button_element");
    if (button) onPress(button.textContent.trim());
  };
  return (
    <>
      {message.private && (
        <p className="only-you">
          Only visible to you ·{" "}
          <button type="button" onClick={onDismiss}>
            Delete message
          </button>
        </p>
      )}
      <div onClickCapture={press}>
        <Message
          name="Modroom"
          logo={logo}
          theme="light"
          time={new Date(message.at)}
          blocks={blocks.map((block) => (block.type === "image" ? { ...block, image_url: PICTURE } : block))}
          data={{ user_groups: Object.entries(groups).map(([id, name]) => ({ id, name })) }}
        />
      </div>
    </>
  );
}
