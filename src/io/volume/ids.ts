import type { NamedSet } from "../../mesh/mesh.ts";
import { List } from "../bytes/lists.ts";

/** Finds the index of an id. */
export class IdIndex {
  readonly ids: Int32Array;
  /** An id that occurs twice, if any does. */
  readonly duplicate?: number;
  private readonly dense: Int32Array;
  private readonly sparse = new Map<number, number>();

  constructor(ids: Int32Array) {
    this.ids = ids;
    let highest = 0;
    for (let i = 0; i < ids.length; i++) highest = Math.max(highest, ids[i]);
    // A table for ids that are nearly consecutive, as most are; a map for the outliers.
    this.dense = new Int32Array(Math.min(highest + 1, 8 * ids.length + 1024)).fill(-1);
    for (let i = 0; i < ids.length; i++) {
      const id = ids[i];
      if (this.indexOf(id) >= 0) this.duplicate ??= id;
      if (id >= 0 && id < this.dense.length) this.dense[id] = i;
      else this.sparse.set(id, i);
    }
  }

  /** −1 if there is none. */
  indexOf(id: number): number {
    return id >= 0 && id < this.dense.length ? this.dense[id] : (this.sparse.get(id) ?? -1);
  }
}

/** A set as a file states it: ranges of ids, which cost nothing however wide they are. */
export class IdSet {
  readonly name: string;
  /** First, last and step of each range. */
  private readonly ranges: number[] = [];

  constructor(name: string) {
    this.name = name;
  }

  add(first: number, last: number = first, step: number = 1): void {
    const { ranges } = this;
    const n = ranges.length;
    if (n && step === 1 && ranges[n - 1] === 1 && ranges[n - 2] === first - 1) ranges[n - 2] = last;
    else ranges.push(first, last, step);
  }

  /** Ranges it has already are left out, or sets that include each other would double at every step. */
  addAll({ ranges }: IdSet): void {
    const rangeAt = (from: number[], i: number): string => from.slice(i, i + 3).join();
    const known = new Set<string>();
    for (let i = 0; i < this.ranges.length; i += 3) known.add(rangeAt(this.ranges, i));
    for (let i = 0, n = ranges.length; i < n; i += 3) {
      if (!known.has(rangeAt(ranges, i))) this.ranges.push(ranges[i], ranges[i + 1], ranges[i + 2]);
    }
  }

  /** The same for sets that share no members, of which there may be one for each element. */
  append({ ranges }: IdSet): void {
    for (let i = 0; i < ranges.length; i += 3) this.add(ranges[i], ranges[i + 1], ranges[i + 2]);
  }

  /** The indices of those members that exist, each once and in rising order. */
  indices(index: IdIndex): Uint32Array {
    const found = new List(Uint32Array);
    for (let i = 0; i < this.ranges.length; i += 3) {
      const first = this.ranges[i];
      const last = this.ranges[i + 1];
      const step = this.ranges[i + 2];
      // A wide range is matched against the ids there are; so is one too far out to count through.
      if ((last - first) / step > index.ids.length || Math.abs(first) > 2 ** 31) {
        index.ids.forEach((id, at) => {
          if (id >= first && id <= last && (id - first) % step === 0) found.push(at);
        });
      } else for (let id = first; id <= last; id += step) if (index.indexOf(id) >= 0) found.push(index.indexOf(id));
    }
    const all = found.toArray();
    let isRising = true;
    for (let i = 1; i < all.length; i++) if (all[i] <= all[i - 1]) isRising = false;
    return isRising ? all : all.sort().filter((at, i, sorted) => i === 0 || at !== sorted[i - 1]);
  }
}

/** Sets by name. */
export class IdSets {
  /** Names that differ only in letter case are different sets. */
  mindsCase = false;
  private readonly sets = new Map<string, IdSet>();

  find(name: string): IdSet | undefined {
    return this.sets.get(this.mindsCase ? name : name.toUpperCase());
  }

  /** Makes the set if need be. */
  named(name: string): IdSet {
    const set = this.find(name) ?? new IdSet(name);
    this.sets.set(this.mindsCase ? name : name.toUpperCase(), set);
    return set;
  }

  resolve(index: IdIndex): NamedSet[] {
    return Array.from(this.sets.values(), (set) => ({ name: set.name, members: set.indices(index) }));
  }
}
