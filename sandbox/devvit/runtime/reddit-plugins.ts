import { FlairDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/flair/flair_svc.js";
import { GraphQLDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/graphql/graphql_svc.js";
import { LinksAndCommentsDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/linksandcomments/linksandcomments_svc.js";
import { ListingsDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/listings/listings_svc.js";
import { ModerationDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/moderation/moderation_svc.js";
import { ModNoteDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/modnote/modnote_svc.js";
import { NewModmailDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/newmodmail/newmodmail_svc.js";
import { PrivateMessagesDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/privatemessages/privatemessages_svc.js";
import { SubredditsDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/subreddits/subreddits_svc.js";
import { UsersDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/users/users_svc.js";
import { WidgetsDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/widgets/widgets_svc.js";
import { WikiDefinition } from "@devvit/protos/types/devvit/plugin/redditapi/wiki/wiki_svc.js";
import { headerIn, type Metadata, optionsIn } from "./metadata.ts";
import { REDDIT_CALLS } from "./reddit-calls.ts";
import { type Json, siteClient } from "./site-client.ts";

interface Definition {
  name: string;
  fullName: string;
  methods: Record<string, { name: string; responseType: { fromJSON(json: Json): unknown } }>;
}

/** The SDK resolves all twelve for every call. */
const DEFINITIONS: Definition[] = [
  FlairDefinition,
  GraphQLDefinition,
  LinksAndCommentsDefinition,
  ListingsDefinition,
  ModerationDefinition,
  ModNoteDefinition,
  NewModmailDefinition,
  PrivateMessagesDefinition,
  SubredditsDefinition,
  UsersDefinition,
  WidgetsDefinition,
  WikiDefinition,
];

/** Each answer goes through the SDK's own definition of it, so the connector gets no field that Devvit does not have. */
export function redditPlugins(): Record<string, object> {
  const pluginOf = ({ name: plugin, methods }: Definition): object =>
    Object.fromEntries(
      Object.values(methods).map(({ name, responseType }) => [
        name,
        async (request: Json, metadata: Metadata): Promise<unknown> => {
          const call = REDDIT_CALLS[plugin]?.[name];
          if (!call) throw new Error(`The sandbox has no ${plugin}.${name}`);
          return responseType.fromJSON(
            await call(request, siteClient(optionsIn(metadata), headerIn(metadata, "devvit-subreddit-name"))),
          );
        },
      ]),
    );
  return Object.fromEntries(DEFINITIONS.map((definition) => [definition.fullName, pluginOf(definition)]));
}
