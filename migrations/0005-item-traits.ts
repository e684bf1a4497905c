import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  // The default costs the stored comments no rewrite. Posts get what their link tells.
  await sql`
    alter table items add column traits jsonb not null default '{
      "nsfw": false, "spoiler": false, "pinned": false, "stickied": false, "distinguished": false, "spam": false,
      "isSelf": false, "redditMedia": false, "domain": null, "media": null, "flairCss": null, "flairColor": null,
      "authorFlair": { "text": null, "css": null, "templateId": null, "color": null },
      "filtered": false, "reports": []
    }';
    update items set traits = traits || jsonb_build_object(
      'isSelf', url is null,
      'redditMedia', coalesce(url ~ '^https://([iv][.]redd[.]it|www[.]reddit[.]com/gallery)/', false),
      'domain', case
        when url is null then 'self.' || subreddit
        else substring(lower(url) from '^https?://(?:www[.])?([^/:?#]+)')
      end
    ) where kind = 'post';
  `.execute(db);
}
