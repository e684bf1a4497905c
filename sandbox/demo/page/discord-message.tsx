import "@skyra/discord-components-core/discord-action-row.js";
import "@skyra/discord-components-core/discord-attachments.js";
import "@skyra/discord-components-core/discord-button.js";
import "@skyra/discord-components-core/discord-embed.js";
import "@skyra/discord-components-core/discord-embed-description.js";
import "@skyra/discord-components-core/discord-embed-footer.js";
import "@skyra/discord-components-core/discord-message.js";
import "@skyra/discord-components-core/discord-messages.js";
import type { ReactNode } from "react";
import type { ActionRow, Embed } from "../../discord/message-schema.ts";
import logo from "./logo.svg";
import { Markdown, unescaped } from "./markdown.tsx";
import type { MessageProps } from "./message-props.ts";
import { PICTURE } from "./pictures.ts";

interface Payload {
  content?: string;
  embeds?: Embed[];
  components?: ActionRow[];
}

const BUTTON_TYPES = ["primary", "secondary", "success", "destructive"] as const;

export function DiscordMessage({ message, groups, onPress, onDismiss }: MessageProps): ReactNode {
  const { content, embeds: [embed] = [], components = [] } = message.payload as Payload;
  return (
    <discord-messages noBackground>
      <discord-message
        author="Modroom"
        avatar={logo}
        bot
        timestamp={new Date(message.at).toLocaleTimeString([], { timeStyle: "short" })}
        ephemeral={message.private}
        dismissMessageClicked={onDismiss}
      >
        {content && <Markdown source={content.replace(/<@&(\d+)>/g, (_, id) => `**@${groups[id] ?? "role"}**`)} />}
        {message.files.map(({ name, text }) => (
          <details slot="attachments" className="file" key={name}>
            <summary>{name}</summary>
            <pre>{text}</pre>
          </details>
        ))}
        {embed && <DiscordEmbed embed={embed} />}
        <discord-attachments slot="components">
          {components.map((row) => (
            <discord-action-row key={row.components[0]?.custom_id}>
              {row.components.map(({ custom_id, style, label = "" }) => (
                <DiscordButton key={custom_id} style={style} label={label} onPress={onPress} />
              ))}
            </discord-action-row>
          ))}
        </discord-attachments>
      </discord-message>
    </discord-messages>
  );
}

function DiscordEmbed({ embed: { title, url, color, description, image, footer } }: { embed: Embed }): ReactNode {
  return (
    <discord-embed
      slot="embeds"
      embedTitle={unescaped(title ?? "")}
      url={url ?? undefined}
      color={`#${(color ?? 0).toString(16).padStart(6, "0")}`}
    >
      {description && (
        <discord-embed-description slot="description">
          <Markdown source={description} />
          {/* The element's own image is too wide for a phone. */}
          {image && <img className="picture" src={PICTURE} alt="" />}
        </discord-embed-description>
      )}
      {footer && <discord-embed-footer slot="footer">{footer.text}</discord-embed-footer>}
    </discord-embed>
  );
}

function DiscordButton({
  style,
  label,
  onPress,
}: { style: number; label: string } & Pick<MessageProps, "onPress">): ReactNode {
  return (
    <discord-button type={BUTTON_TYPES[style - 1]} onClick={() => onPress(label)}>
      {label}
    </discord-button>
  );
}
