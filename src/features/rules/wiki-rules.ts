import { DocumentError } from "../../input/formats/tree.ts";
import type { Actor } from "../../pipeline/cases/events.ts";
import type { Subject } from "../../pipeline/check.ts";
import { callEach } from "../../pipeline/despite-failures.ts";
import type { Services } from "../../pipeline/feature.ts";
import { readIfReachable } from "../../pipeline/intake/side-readings.ts";
import { raiseNotice, resolveNotice } from "../../pipeline/notices.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { whereToEdit } from "../../reddit/wiki.ts";
import { findRows, upsertRows } from "../../store/db/db.ts";
import { inForce } from "../../store/settings/section.ts";
import { loadStoredSettings } from "../../store/settings/stored-settings.ts";
import { inLockedTransaction, inTransaction, type Store } from "../../store/store.ts";
import { type Subreddit, watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import type { Rules } from "./format/load.ts";
import { noticeOverload } from "./overload.ts";
import { editedPart, isAsRefused, revisionOf } from "./page-revisions.ts";
import { PageReader } from "./read-rules.ts";
import { noticeUnmetNeeds } from "./route-notice.ts";
import { rulesSettings } from "./settings.ts";
import { announceNewMeanings } from "./upgrade/notice.ts";
import { addVersion, latestRules, textOfVersion } from "./versions.ts";
import { freshWarnings, listProblems } from "./wording.ts";

/** In polls: how long a page that Reddit keeps from the bot is left alone. */
const CLOSED_FOR = 30;

type Latest = Awaited<ReturnType<typeof latestRules>>;

/** Takes up new revisions of the wiki pages that hold rules or parts of them. It costs a request only when our copy is out of date. */
export async function followRulePages(services: Services): Promise<void> {
  const { db } = services.store;
  const stored = await loadStoredSettings(db);
  const refusals = new Map(
    (await db.selectFrom("refusedRevisions").selectAll().execute()).map((row) => [row.subreddit, row]),
  );
  const watched = await watchedSubreddits(db);
  const settingsOf = ({ key }: Subreddit): { enabled: boolean; wikiPage: string } =>
    rulesSettings.valuesIn(inForce(stored, key));
  // First, because it needs nothing from Reddit, and a page's next revision would replace the version that it is about.
  await announceNewMeanings(
    services.store,
    watched.filter((subreddit) => settingsOf(subreddit).enabled),
  );
  await noticeOverload(services);
  const latest = await Promise.all(watched.map(({ key }) => latestRules(db, key)));
  await callEach([...watched.entries()], async ([index, subreddit]) => {
    const { enabled, wikiPage: page } = settingsOf(subreddit);
    const rules = enabled && latest[index]?.rules;
    if (rules) await noticeUnmetNeeds(services, subreddit, rules);
    await syncIfReadable(services, subreddit, page, latest[index], refusals.get(subreddit.key));
  });
}

/**
 * Before rules act. After downtime a backlog can be judged sooner than the next round, by a rule that the team has
 * deleted meanwhile. While Reddit fails to show the page, the rules in force stand.
 */
export async function refreshRules(
  services: Services,
  { subreddit, settings }: Subject,
  canWait: boolean,
): Promise<void> {
  const { db } = services.store;
  const [refused] = await findRows(db, "refusedRevisions", { subreddit: subreddit.key });
  const { wikiPage: page } = rulesSettings.valuesIn(settings);
  try {
    await syncIfReadable(services, subreddit, page, await latestRules(db, subreddit.key), refused);
  } catch (error) {
    if (!(error instanceof RedditError) || (canWait && error.failure === "throttled")) throw error;
  }
}

async function syncIfReadable(
  services: Services,
  subreddit: Subreddit,
  page: string,
  latest: Latest,
  refused: { revision: string; refusedAt: Date } | undefined,
): Promise<void> {
  const backingOff =
    refused?.revision.startsWith(`${headOf(page, latest)} `) &&
    refused.revision.includes(" closed") &&
    Date.now() - +refused.refusedAt < CLOSED_FOR * services.pace.pollMs;
  if (!subreddit.moderators || subreddit.lostReason || backingOff) return;
  await readIfReachable(services, subreddit, () => syncRules(services, subreddit, page, latest, refused?.revision));
}

/** What a refusal is about: the page of the rules, or else the version that pulls pages in. */
function headOf(page: string, latest: Latest): string {
  return page || `version:${latest?.version.number}`;
}

async function syncRules(
  services: Services,
  subreddit: Subreddit,
  page: string,
  latest: Latest,
  refused?: string,
): Promise<void> {
  const { store } = services;
  const reader = new PageReader(services, subreddit, "intake");
  const own = page ? await reader.read({ page }) : undefined;
  const isNew = own && `${page} ${revisionOf(own)}` !== `${latest?.version.wikiPage} ${latest?.version.revisionId}`;
  const edited = isNew ? own : latest && (await editedPart(reader, latest.rules));
  if (!edited) return refused ? clearRefusal(store, subreddit) : undefined;
  const head = own ? `${page} ${revisionOf(own)}` : headOf(page, latest);
  if (refused && (await isAsRefused(reader, head, refused))) return;

  for (const { revisionId } of latest ? [latest.version, ...Object.values(latest.rules.pages ?? {})] : [])
    if (revisionId) reader.accepted.add(revisionId);
  const source = page
    ? await reader.trusted({ page })
    : {
        text: (await textOfVersion(store.db, subreddit.key, latest?.version.number ?? 0)) ?? "",
        revisionId: undefined,
      };
  const outcome =
    typeof source === "string"
      ? source
      : await reader.load(source.text).catch((error: unknown) => {
          if (error instanceof DocumentError) return listProblems(error.problems);
          throw error;
        });
  const parts = [...reader.seen].slice(own ? 1 : 0).map(([key, state]) => `${key} ${revisionOf(state)}`);
  const revision = [head, ...parts].join(" , ");

  await inLockedTransaction(store, topicOf(subreddit), async (store) => {
    // Read again, since another worker may have told the channel of this revision meanwhile.
    const [told] = await findRows(store.db, "refusedRevisions", { subreddit: subreddit.key });
    if (told && (revision !== told.revision || typeof outcome !== "string")) await clearRefusal(store, subreddit);
    if (typeof source !== "string" && typeof outcome !== "string") {
      const editor = typeof edited === "object" ? edited.revisedBy : null;
      const actor: Actor = { kind: "reddit", name: editor ?? "a moderator" };
      const { text, revisionId } = source;
      const version = { text, revisionId, wikiPage: page || undefined, pages: outcome.pages, actor };
      const added = await addVersion(store, {
        ...version,
        subreddit: subreddit.key,
        basedOn: latest?.version.number ?? 0,
      });
      return typeof added === "number" ? warnOfFresh(store, subreddit, outcome, latest?.rules) : undefined;
    }
    const refusal = { subreddit: subreddit.key, revision, refusedAt: new Date() };
    await upsertRows(store.db, "refusedRevisions", ["subreddit"], [refusal]);
    const hint = outcome === "The page is empty." ? " For no rules at all, write checks: [] there." : "";
    const standing = latest
      ? `Version ${latest.version.number} stays in force.`
      : "The subreddit has no rules until then.";
    await raiseNotice(store, {
      topic: topicOf(subreddit),
      title: page
        ? `The rules on r/${subreddit.name}/wiki/${page} were not loaded`
        : `A wiki page that the rules of r/${subreddit.name} pull in was not loaded`,
      text: `${outcome}${hint} ${standing} ${page ? whereToEdit(subreddit.name, page) : "Modroom reads only the old wiki, on old.reddit.com."}`,
    });
  });
}

async function warnOfFresh(store: Store, { name }: Subreddit, { warnings }: Rules, before?: Rules): Promise<void> {
  const fresh = freshWarnings(warnings, before?.warnings);
  if (fresh.length > 0)
    await raiseNotice(store, {
      title: `The new rules of r/${name} are in force, with warnings`,
      text: listProblems(fresh),
    });
}

function clearRefusal(store: Store, subreddit: Subreddit): Promise<void> {
  return inTransaction(store, async (store) => {
    await store.db.deleteFrom("refusedRevisions").where("subreddit", "=", subreddit.key).execute();
    await resolveNotice(store, topicOf(subreddit));
  });
}

function topicOf({ key }: Subreddit): string {
  return `rules-page:${key}`;
}
