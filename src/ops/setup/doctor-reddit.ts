import { sameName } from "../../input/names.ts";
import { type Feature, permissionsFor } from "../../pipeline/feature.ts";
import { describeLack } from "../../reddit/capabilities.ts";
import { SetupError } from "../../setup-error.ts";
import { inForce } from "../../store/settings/section.ts";
import { hasPermission, missingPermissions, PERMISSION_NAMES } from "../../store/subreddits/roster.ts";
import { connectReddit } from "../startup/connect-reddit.ts";
import type { RedditRoute } from "../startup/environment.ts";
import type { DatabaseFindings } from "./database-check.ts";
import type { DoctorReport } from "./doctor-report.ts";
import { botPermissions, verifyScopes } from "./reddit-checks.ts";

const OPTIONAL = [
  ["mail", "explanations and reasons by modmail"],
  ["flair", "rules that set flair"],
  ["wiki", "usernotes and rules on a wiki page"],
] as const;

export async function checkReddit(
  report: DoctorReport,
  config: RedditRoute,
  named: string[],
  stored: DatabaseFindings | undefined,
  features: readonly Feature[],
): Promise<void> {
  const reddit = connectReddit(config);
  const loggedIn = await report.try(async () =>
    "app" in config
      ? `The connector answers, as u/${await reddit.botName()}.`
      : `Logged in as u/${await reddit.botName()}.`,
  );
  if (!loggedIn) return report.note("The rest can be checked once Reddit lets the bot in.");
  if (!("app" in config)) {
    await report.try(async () => {
      await verifyScopes(config, await reddit.botName());
      return "The login has every scope.";
    });
  }
  for (const capability of reddit.lacks) report.note(describeLack(capability));

  // As at a start: a name in SUBREDDITS does not undo /config unwatch.
  const known = stored?.subreddits ?? [];
  const subreddits = [
    ...known.flatMap(({ name, watched }) => (watched ? name : [])),
    ...named.filter((name) => !known.some((row) => sameName(row.name, name))),
  ];
  if (subreddits.length === 0) report.note("No subreddit is watched yet. Add one with /config watch.");
  for (const name of subreddits) {
    await report.try(async () => {
      const granted = await botPermissions(reddit, name);
      const settings = inForce(stored?.settings ?? new Map(), name.toLowerCase());
      const missing = missingPermissions(granted, permissionsFor(features, settings));
      if (missing.length > 0) throw new SetupError(`r/${name}: the bot lacks ${missing.join(" and ")}.`);
      const hints = OPTIONAL.filter(([permission]) => !hasPermission(granted, permission)).map(
        ([permission, use]) => `\n      For ${use} it would need ${PERMISSION_NAMES[permission]}.`,
      );
      return `r/${name}: the bot has the permissions it needs.${hints.join("")}`;
    });
  }
}
