import { expect } from "vitest";

/**
 * Only a post pings, and the edit that adds the author's line follows it within moments. The returned function waits
 * for a post with this text, in any channel and from this call on, and gives it as it was before any edit.
 */
export function recordPosts(chat) {
  const posts = [];
  chat.onChange((message, change) => change === "posted" && posts.push(message));
  return async (text) => {
    await expect.poll(() => posts.map((post) => post.text)).toContainEqual(expect.stringContaining(text));
    return posts.find((post) => post.text.includes(text));
  };
}
