import type { HTMLAttributes, Key } from "react";

type DiscordTag = Extract<keyof HTMLElementTagNameMap, `discord-${string}`>;
type OwnProperties<Element> = Partial<Omit<Element, keyof HTMLElement>>;

declare module "react" {
  namespace JSX {
    type DiscordElements = {
      [Tag in DiscordTag]: OwnProperties<HTMLElementTagNameMap[Tag]> & HTMLAttributes<HTMLElement> & { key?: Key };
    };
    interface IntrinsicElements extends DiscordElements {}
  }
}
