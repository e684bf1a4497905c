import type { ChatMessage, ChatView } from "../web/protocol.ts";

export interface MessageProps {
  message: ChatMessage;
  groups: ChatView["groups"];
  onPress(label: string): void;
  onDismiss(): void;
}
