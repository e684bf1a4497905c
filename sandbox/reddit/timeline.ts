interface Slot<T> {
  item: T;
  time: number;
  /** Orders items of the same millisecond, also across timelines. */
  arrival: number;
}

let arrivals = 0;

export function nextArrival(): number {
  return arrivals++;
}

/** Items kept in order of time, so that a page costs the same however many there are. */
export class Timeline<T> {
  /** Oldest first, so that the usual insertion is at the end. */
  #slots: Slot<T>[] = [];

  add(item: T, at: Date, arrival = nextArrival()): void {
    const slot = { item, time: at.getTime(), arrival };
    let low = 0;
    let high = this.#slots.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (isNewer(slot, this.#slots[middle] ?? slot)) low = middle + 1;
      else high = middle;
    }
    this.#slots.splice(low, 0, slot);
  }

  moveToTop(item: T): void {
    this.#slots = this.#slots.filter((slot) => slot.item !== item);
    this.add(item, new Date(Math.max(Date.now(), this.#slots.at(-1)?.time ?? 0)));
  }

  /** Merges timelines lazily, giving at most `most` of the items that `keep` accepts. */
  static *newestFirst<T>(
    timelines: Timeline<T>[],
    keep = (_: T): boolean => true,
    most = Number.POSITIVE_INFINITY,
  ): Generator<T> {
    const readers = timelines.map((timeline) => ({ slots: timeline.#slots, index: timeline.#slots.length - 1 }));
    for (let given = 0; given < most; ) {
      let newest: { slot: Slot<T>; reader: { index: number } } | undefined;
      for (const reader of readers) {
        const slot = reader.index >= 0 ? reader.slots[reader.index] : undefined;
        if (slot && (!newest || isNewer(slot, newest.slot))) newest = { slot, reader };
      }
      if (!newest) return;
      newest.reader.index -= 1;
      if (!keep(newest.slot.item)) continue;
      given += 1;
      yield newest.slot.item;
    }
  }
}

function isNewer(a: Slot<unknown>, b: Slot<unknown>): boolean {
  return a.time === b.time ? a.arrival > b.arrival : a.time > b.time;
}
