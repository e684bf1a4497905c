// What passes between the page and its server. The page imports only the types.
import { z } from "zod";

const platform = z.enum(["discord", "slack"]);
const typed = (most: number) =>
  z.string().trim().min(1, "Type something first").max(most, `At most ${most} characters`);

export const action = z.discriminatedUnion("type", [
  z.object({ type: z.literal("scene"), label: z.string() }),
  z.object({ type: z.literal("post"), title: typed(300), needsExplanation: z.boolean() }),
  z.object({ type: z.literal("comment"), post: z.string(), body: typed(10_000) }),
  z.object({ type: z.literal("report"), item: z.string(), reason: typed(100) }),
  z.object({ type: z.literal("modmail"), conversation: z.string(), body: typed(10_000) }),
  z.object({ type: z.literal("command"), platform, line: typed(4000) }),
  z.object({ type: z.literal("click"), platform, message: z.string(), label: z.string() }),
  z.object({ type: z.literal("dismiss"), platform, message: z.string() }),
  z.object({ type: z.literal("submit"), platform, values: z.record(z.string(), z.string()) }),
  z.object({ type: z.literal("cancel"), platform }),
]);

export type Action = z.infer<typeof action>;
export type Platform = z.infer<typeof platform>;

export interface ChatMessage {
  id: string;
  /** As the service sent it. */
  payload: Record<string, unknown>;
  files: { name: string; text: string }[];
  at: number;
  edited: boolean;
  private: boolean;
}

export interface ChatDialog {
  /** Tells one opening from the next. */
  number: number;
  title: string;
  text: string;
  fields: { label: string; value: string; options?: string[]; hint?: string }[];
}

export interface ChatView {
  messages: ChatMessage[];
  dialog?: ChatDialog;
  commands: { name: string; usage: string; description: string }[];
  /** Roles or user groups, by id. */
  groups: Record<string, string>;
}

export interface Mark {
  text: string;
  tone: "removed" | "approved" | "attention" | "neutral";
}

export interface ItemView {
  fullname: string;
  link: string;
  author: string;
  byBot: boolean;
  body: string;
  removed: boolean;
  marks: Mark[];
}

export interface PostView extends ItemView {
  title: string;
  locked: boolean;
  hasPicture: boolean;
  comments: ItemView[];
}

export interface ConversationView {
  id: string;
  subject: string;
  participant: string;
  messages: { id: string; author: string; byBot: boolean; body: string; internal: boolean }[];
}

export interface SubredditView {
  name: string;
  posts: PostView[];
  modmail: ConversationView[];
  log: { at: number; text: string; link?: string }[];
}

export interface View {
  scenes: string[];
  /** Of the scene that was started last. */
  caption: string;
  chats: Record<Platform, ChatView>;
  subreddit: SubredditView;
}
