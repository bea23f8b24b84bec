/** A typed array that grows. */
export class List<Values extends Float64Array | Int32Array | Uint32Array | Uint8Array> {
  values: Values;
  length = 0;
  private readonly make: new (
    length: number,
  ) => Values;

  constructor(make: new (length: number) => Values) {
    this.make = make;
    this.values = new make(64);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(this.length);
    this.values[this.length++] = value;
  }

  push2(a: number, b: number): void {
    this.push(a);
    this.push(b);
  }

  push3(a: number, b: number, c: number): void {
    if (this.length + 3 > this.values.length) this.reserve(this.length);
    const { values, length } = this;
    values[length] = a;
    values[length + 1] = b;
    values[length + 2] = c;
    this.length += 3;
  }

  /** Makes room for `count` more. */
  reserve(count: number): void {
    if (this.length + count <= this.values.length) return;
    const larger = new this.make(this.length + count);
    larger.set(this.values);
    this.values = larger;
  }

  /** Valid until the next push. */
  view(): Values {
    return this.values.subarray(0, this.length) as Values;
  }

  /** A copy without the spare room. */
  toArray(): Values {
    return this.values.slice(0, this.length) as Values;
  }
}

export function concatBytes(chunks: Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    joined.set(chunk, at);
    at += chunk.length;
  }
  return joined;
}

export function sameValues(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** `values` in rows of at most `size`. */
export function* inRows<T>(values: readonly T[], size: number): Generator<T[]> {
  for (let i = 0; i < values.length; i += size) yield values.slice(i, i + size);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
