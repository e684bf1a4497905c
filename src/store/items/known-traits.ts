import type { Item } from "../../reddit/reddit.ts";
import type { ItemTraits, Report } from "../../reddit/traits.ts";
import type { TextRetention } from "./text-retention.ts";

/** What a new reading of an item is compared with. */
export interface KnownTraits extends Pick<ItemTraits, "nsfw" | "spoiler" | "reports"> {
  hasPicture: boolean;
  dismissedReports: Report[] | null;
}

/** Whether a card would show it otherwise. A comment that is looked up by its id comes without its post's adult mark. */
export function looksDifferent({ kind, deleted, traits }: Item, known: KnownTraits & TextRetention): boolean {
  if (deleted || known.textSince === null) return false;
  const nsfw = traits.nsfw || (kind === "comment" && known.nsfw);
  return nsfw !== known.nsfw || traits.spoiler !== known.spoiler || Boolean(traits.picture) !== known.hasPicture;
}

/** Where Reddit does not list dismissed reports, a moderator's report that was open and no longer is counts as one. */
export function withDismissedReports(traits: ItemTraits, known: KnownTraits | undefined): ItemTraits {
  if (traits.dismissedReports || !known) return traits;
  // A moderator has one report on an item.
  const seen = new Map(
    [...(known.dismissedReports ?? []), ...known.reports].map((report) => [report.moderator, report]),
  );
  const dismissedReports = [...seen.values()].filter(
    ({ moderator }) => moderator && traits.reports.every((open) => open.moderator !== moderator),
  );
  return dismissedReports.length > 0 ? { ...traits, dismissedReports } : traits;
}
