import { LRUCache } from "lru-cache";
import { z } from "zod";
import { sameName } from "../../input/names.ts";
import { UNNAMED_MODERATOR } from "../../text/reddit-site.ts";
import { readBody, readEntries, readListing } from "../answers.ts";
import { inBatches } from "../batches.ts";
import type { KnownVerdict } from "../memory.ts";
import { type CurrentItem, ITEMS_PER_REQUEST, type ModLogEntry, type Page, type Priority } from "../reddit.ts";
import { NOT_SERVED, RedditError } from "../reddit-error.ts";
import { FRESH_MS, fillIn } from "./fill-in.ts";
import type { Installations } from "./installations.ts";
import { modLogShape, type Sighting, sightingShape } from "./shapes.ts";

interface Reading {
  /** The subreddit whose installation was asked. */
  servedBy: string;
  readAt: Date;
  priority: Priority;
  inModQueue?: boolean;
  /** The top of the mod log, if it came along. */
  log?: ModLogEntry[];
  editedAt?: ReadonlyMap<string, Date>;
}

const ITEM_ID = /^t[13]_[a-z\d]+$/;

export function sightingsIn(value: unknown): Page<Sighting> {
  return readEntries(sightingShape, readBody(z.array(z.unknown()), value));
}

/** Reads items through the installation that moderates them, and fills in what the SDK leaves out. */
export class ItemReader {
  readonly #installations: Installations;
  readonly #subredditOf = new LRUCache<string, string>({ max: 5000 });

  constructor(installations: Installations) {
    this.#installations = installations;
  }

  async complete(sightings: Sighting[], reading: Reading): Promise<CurrentItem[]> {
    if (sightings.length === 0) return [];
    const { memory, app } = this.#installations;
    const { servedBy, readAt, inModQueue, priority } = reading;
    const ids = sightings.map(({ id }) => id);
    const [stored, verdicts] = await Promise.all([memory.items(ids), memory.verdicts(ids)]);
    const fill = (sighting: Sighting, log: ModLogEntry[] = []): CurrentItem => {
      const { id, item } = sighting;
      const verdict = latestOf(verdicts.get(id), log, id);
      return fillIn(sighting, {
        stored: stored.get(id),
        verdict: verdict && { ...verdict, by: verdict.by ?? app },
        atHome: sameName(item.subreddit, servedBy),
        editedAt: reading.editedAt?.get(id),
        inModQueue,
        readAt,
      });
    };
    const awaitsName = (sighting: Sighting): boolean => {
      const { removedBy, approvedBy, approvedAt, subreddit } = fill(sighting);
      const decidedAt = +((removedBy ? sighting.removedAt : approvedAt) ?? 0);
      return (
        (removedBy ?? approvedBy) === UNNAMED_MODERATOR &&
        +readAt - decidedAt < FRESH_MS &&
        sameName(subreddit, servedBy)
      );
    };
    const log = reading.log ?? (sightings.some(awaitsName) ? await this.#topOfLog(servedBy, priority) : []);
    for (const { id, item } of sightings) this.#subredditOf.set(id, item.subreddit);
    return sightings.map((sighting) => fill(sighting, log));
  }

  async completePage(page: Page<Sighting>, reading: Reading): Promise<Page<CurrentItem>> {
    return { ...page, entries: await this.complete(page.entries, reading) };
  }

  async current(itemIds: readonly string[], priority: Priority): Promise<CurrentItem[]> {
    const ids = [...new Set(itemIds)].filter((id) => ITEM_ID.test(id));
    if (ids.length === 0) return [];
    const [places, installed] = await Promise.all([this.#placesOf(ids), this.#installations.known()]);
    const homeOf = (subreddit = ""): string | undefined => installed.find((name) => sameName(name, subreddit));
    const readEach = async (all: string[]): Promise<{ item: CurrentItem; servedBy: string }[]> => {
      const groups = [...Map.groupBy(all, (id) => homeOf(places.get(id)))];
      return (await Promise.all(groups.map(([home, group]) => this.#readAt(home, group, priority)))).flat();
    };
    const first = await readEach(ids);
    // Only now do we know where a new item belongs.
    const strays = first.filter(
      ({ item, servedBy }) => !places.has(item.id) && homeOf(item.subreddit) && !sameName(item.subreddit, servedBy),
    );
    for (const { item } of strays) places.set(item.id, item.subreddit);
    const again = await readEach(strays.map(({ item }) => item.id));
    const byId = new Map([...first, ...again].map(({ item }) => [item.id, item]));
    return ids.flatMap((id) => byId.get(id) ?? []);
  }

  /** Where to send a write. */
  async subredditOf(itemId: string, priority: Priority): Promise<string> {
    const subreddit =
      (await this.#placesOf([itemId])).get(itemId) ?? (await this.current([itemId], priority))[0]?.subreddit;
    if (!subreddit) throw new RedditError("not-found", "Reddit does not show that item");
    return subreddit;
  }

  remember(itemId: string, subreddit: string): void {
    this.#subredditOf.set(itemId, subreddit);
  }

  async #placesOf(ids: string[]): Promise<Map<string, string>> {
    const unknown = ids.filter((id) => !this.#subredditOf.has(id));
    const stored = unknown.length > 0 ? await this.#installations.memory.items(unknown) : undefined;
    const placeOf = (id: string): string | undefined => this.#subredditOf.get(id) ?? stored?.get(id)?.subreddit;
    return new Map(ids.flatMap((id) => (placeOf(id) ? [[id, placeOf(id) ?? ""]] : [])));
  }

  #readAt(
    home: string | undefined,
    all: string[],
    priority: Priority,
  ): Promise<{ item: CurrentItem; servedBy: string }[]> {
    const installations = this.#installations;
    return inBatches(all, ITEMS_PER_REQUEST, async (ids) => {
      const readAt = new Date();
      const anywhere = (): Promise<{ value: unknown; servedBy: string }> =>
        installations.readAnywhere("items", { ids }, priority);
      const { value, servedBy } = await (home
        ? installations.read(home, "items", { ids }, priority).then(
            (value) => ({ value, servedBy: home }),
            (error: unknown) =>
              error instanceof RedditError && error.code === NOT_SERVED ? anywhere() : Promise.reject(error),
          )
        : anywhere());
      const items = await this.complete(sightingsIn(value).entries, { servedBy, readAt, priority });
      return items.map((item) => ({ item, servedBy }));
    });
  }

  /** Without it the moderator stays unnamed, which counts as a person. */
  async #topOfLog(subreddit: string, priority: Priority): Promise<ModLogEntry[]> {
    try {
      const page = await this.#installations.read(subreddit, "modLog", { size: ITEMS_PER_REQUEST }, priority);
      return readListing(modLogShape, page).entries;
    } catch (error) {
      if (error instanceof RedditError) return [];
      throw error;
    }
  }
}

function latestOf(stored: KnownVerdict | undefined, log: ModLogEntry[], itemId: string): KnownVerdict | undefined {
  const entry = log.find((entry) => "itemId" in entry && entry.itemId === itemId);
  if (!entry || !("itemId" in entry) || (stored && stored.at > entry.createdAt)) return stored;
  return { outcome: entry.kind, by: entry.moderator, at: entry.createdAt };
}
