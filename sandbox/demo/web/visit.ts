import { EXPLAINED_FLAIR, type Scene, type Stage, SUBREDDIT } from "../stage.ts";
import { ChatWindow } from "./chat-window.ts";
import type { Action, Platform, View } from "./protocol.ts";
import { viewSubreddit } from "./subreddit-view.ts";

const VISITOR = "demo_visitor";

/** All that the page shows and can do. Every tab shares it. */
export class Visit {
  readonly #stage: Stage;
  readonly #scenes: Scene[];
  readonly #takes = new Map<Scene, number>();
  readonly #chats: Record<Platform, ChatWindow>;
  #caption = "";

  /** Starts the first scene, so that the page opens on a card. */
  constructor(stage: Stage, scenes: Scene[]) {
    this.#stage = stage;
    this.#scenes = scenes;
    this.#chats = { discord: new ChatWindow(stage.discord), slack: new ChatWindow(stage.slack) };
    this.#start(scenes[0]);
  }

  view(): View {
    return {
      scenes: this.#scenes.map(({ label }) => label),
      caption: this.#caption,
      chats: { discord: this.#chats.discord.view(), slack: this.#chats.slack.view() },
      subreddit: viewSubreddit(this.#stage),
    };
  }

  /** Throws, with a message for the visitor, where the real site or app would not let a person go on. */
  async act(action: Action): Promise<void> {
    switch (action.type) {
      case "scene":
        return this.#start(this.#scenes.find(({ label }) => label === action.label));
      case "post":
        return this.#post(action.title, action.needsExplanation);
      case "comment":
        return this.#comment(action.post, action.body);
      case "report":
        return this.#stage.reddit.site.report(action.item, action.reason);
      case "modmail":
        return this.#answerModmail(action.conversation, action.body);
      case "command":
        return this.#chats[action.platform].command(action.line);
      case "click":
        return this.#chats[action.platform].click(action.message, action.label);
      case "dismiss":
        return this.#chats[action.platform].dismiss(action.message);
      case "submit":
        return this.#chats[action.platform].submit(action.values);
      case "cancel":
        return this.#chats[action.platform].cancel();
    }
  }

  #start(scene: Scene | undefined): void {
    if (!scene) throw new Error("There is no such scenario");
    const take = this.#takes.get(scene) ?? 0;
    this.#takes.set(scene, take + 1);
    this.#caption = scene.start(take).caption;
  }

  #post(title: string, needsExplanation: boolean): void {
    const flair = needsExplanation ? { text: EXPLAINED_FLAIR } : undefined;
    this.#stage.reddit.site.post({ subreddit: SUBREDDIT, author: this.#author(), title, flair });
  }

  #comment(parent: string, body: string): void {
    const { site } = this.#stage.reddit;
    if (site.thing(parent).locked) throw new Error("That post is locked");
    site.comment({ parent, author: this.#author(), body });
  }

  #author(): string {
    const banned = this.#stage.reddit.site.bans(SUBREDDIT).some(({ user }) => user === VISITOR);
    if (banned) throw new Error(`You have banned yourself from r/${SUBREDDIT}. Restart the demo to post again`);
    return VISITOR;
  }

  #answerModmail(conversationId: string, body: string): void {
    const { site } = this.#stage.reddit;
    const author = site.conversations.find(({ id }) => id === conversationId)?.participant;
    if (!author) throw new Error("There is no such conversation");
    site.replyToModmail(conversationId, { author, body });
  }
}
