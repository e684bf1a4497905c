import type { Json, SiteClient } from "./site-client.ts";

export type Calls = Record<string, (request: Json, site: SiteClient) => Promise<Json>>;

const MAIL = "api/mod/conversations";

const posts =
  (path: string): Calls[string] =>
  (request, site) =>
    site.post(path, request);
const postsIn =
  (path: string): Calls[string] =>
  ({ subreddit, ...form }, site) =>
    site.post(`r/${subreddit}/${path}`, form);
const getsIn =
  (path: string): Calls[string] =>
  ({ subreddit, ...query }, site) =>
    site.get(`r/${subreddit}/${path}`, query);

/** A list of members has no envelopes on Reddit, and has in the plugin's answer. */
async function members({ subreddit, where, ...query }: Json, site: SiteClient): Promise<Json> {
  const { data } = await site.get(`r/${subreddit}/about/${where}`, query);
  return { data: { ...data, children: data.children.map((member: Json) => ({ data: member })) } };
}

async function subredditInfo({ operationName, variables }: Json, site: SiteClient): Promise<Json> {
  if (operationName !== "GetSubredditInfoByName") throw new Error(`The sandbox has no query ${operationName}`);
  const found = (await site.get("api/info", { srName: variables.name })).data.children[0]?.data;
  const info = found && {
    id: found.name,
    name: found.displayName,
    isNsfw: found.over18,
    isQuarantined: found.quarantine,
  };
  return { data: { subredditInfoByName: info ?? null } };
}

/**
 * Each of Devvit's Reddit plugins wraps endpoints of the Data API, which its protobuf definition names. Only the
 * methods that the connector reaches are here.
 */
export const REDDIT_CALLS: Record<string, Calls> = {
  Flair: {
    LinkFlair: async ({ subreddit }, site) => {
      const templates: Json[] = await site.get(`r/${subreddit}/api/link_flair_v2`);
      return { flair: templates.map((template) => ({ allowableContent: "all", ...template })) };
    },
    // Devvit's guides set a flair by its text alone, for which the simulated site has the older endpoint.
    SelectFlair: (request, site) => postsIn(request.flairTemplateId ? "api/selectflair" : "api/flair")(request, site),
  },
  GraphQL: { PersistedQuery: subredditInfo },
  LinksAndComments: {
    Info: ({ thingIds }, site) => site.get("api/info", { id: thingIds.join(",") }),
    Comment: posts("api/comment"),
    EditUserText: posts("api/editusertext"),
    Del: posts("api/del"),
    Lock: posts("api/lock"),
    Unlock: posts("api/unlock"),
    Report: posts("api/report"),
    SetSubredditSticky: posts("api/set_subreddit_sticky"),
    Submit: posts("api/submit"),
  },
  Listings: {
    New: getsIn("new"),
    Comments: async ({ article, ...query }, site) => ({ listings: await site.get(`comments/${article}`, query) }),
    Duplicates: async ({ article, ...query }, site) => ({ listings: await site.get(`duplicates/${article}`, query) }),
    SearchPosts: (query, site) => site.get("search", query),
  },
  Moderation: {
    AboutLog: getsIn("about/log"),
    AboutLocation: ({ location, type, ...request }, site) => getsIn(`about/${location}`)(request, site),
    Approve: posts("api/approve"),
    Remove: posts("api/remove"),
    Distinguish: posts("api/distinguish"),
    IgnoreReports: posts("api/ignore_reports"),
    UnignoreReports: posts("api/unignore_reports"),
  },
  ModNote: {
    GetNotes: (query, site) => site.get("api/mod/notes", query),
    PostNotes: posts("api/mod/notes"),
    PostRemovalNote: ({ itemIds, reasonId, modNote = "" }, site) => {
      const json = JSON.stringify({ item_ids: itemIds, reason_id: reasonId || null, mod_note: modNote });
      return site.post("api/v1/modactions/removal_reasons", { json });
    },
  },
  NewModmail: {
    GetConversations: (query, site) => site.get(MAIL, query),
    GetConversation: ({ conversationId }, site) => site.get(`${MAIL}/${conversationId}`),
    CreateConversation: (form, site) => site.postAsIs(MAIL, form),
    CreateConversationMessage: ({ conversationId, ...form }, site) => site.postAsIs(`${MAIL}/${conversationId}`, form),
    ArchiveConversation: ({ conversationId }, site) => changeConversation(conversationId, "archive", site),
    UnarchiveConversation: ({ conversationId }, site) => changeConversation(conversationId, "unarchive", site),
  },
  Subreddits: {
    AboutWhere: members,
    SubredditAbout: getsIn("about"),
    SubredditGetRemovalReasons: ({ subreddit }, site) => site.get(`api/v1/${subreddit}/removal_reasons`),
  },
  Users: {
    UserAbout: ({ username }, site) => site.get(`user/${username}/about`),
    UserWhere: ({ username, where, ...query }, site) => site.get(`user/${username}/${where}`, query),
    UserDataByAccountIds: async (query, site) => ({ users: await site.get("api/user_data_by_account_ids", query) }),
    Friend: postsIn("api/friend"),
    Unfriend: postsIn("api/unfriend"),
  },
  Wiki: {
    GetWikiPage: ({ subreddit, page }, site) => site.get(`r/${subreddit}/wiki/${page}`),
    EditWikiPage: postsIn("api/wiki/edit"),
    UpdateWikiPageSettings: async ({ page, ...form }, site) => {
      const { data } = await postsIn(`wiki/settings/${page}`)(form, site);
      return { data: { ...data, permLevel: data.permlevel } };
    },
  },
};

/** The plugin answers with the conversation as it then is. */
async function changeConversation(id: string, change: string, site: SiteClient): Promise<Json> {
  await site.post(`${MAIL}/${id}/${change}`);
  return site.get(`${MAIL}/${id}`);
}
