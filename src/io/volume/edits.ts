import { List } from "../bytes/lists.ts";

/** Replaces the bytes from `start` to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string | Uint8Array;
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

const encoder = new TextEncoder();

/** Runs up to this long are copied faster byte by byte than through a view. */
const SHORT_RUN = 64;

/** As in ", ". */
const LONGEST_SEPARATOR = 2;

/** Returns where the copy ends in `target`. */
function copyRun(source: Uint8Array, from: number, to: number, target: Uint8Array, at: number): number {
  if (to - from > SHORT_RUN) target.set(source.subarray(from, to), at);
  else for (let i = from; i < to; i++) target[at + i - from] = source[i];
  return at + to - from;
}

/** Edits of one file, in any order. They are packed, since a large mesh has one for each node and each element. */
export class Edits {
  /** Per edit: the start and end of what it replaces, and its start in `texts`. */
  private readonly places = new List(Uint32Array);
  private readonly texts = new List(Uint8Array);

  add(edits: Iterable<Edit> = []): this {
    for (const { start, end, text } of edits) {
      if (typeof text === "string") this.addText(start, end, text);
      else this.addBytes(start, end, text, 0, text.length);
    }
    return this;
  }

  private withRoom(room: number): Uint8Array {
    const { texts } = this;
    if (texts.length + room > texts.values.length) texts.reserve(texts.length + room);
    return texts.values;
  }

  private open(start: number, end: number, room: number): Uint8Array {
    this.places.push3(start, end, this.texts.length);
    return this.withRoom(room);
  }

  addText(start: number, end: number, text: string): void {
    // A UTF-16 unit takes at most three bytes.
    const values = this.open(start, end, 3 * text.length);
    const { length } = this.texts;
    // Numbers are ASCII, for which the encoder costs more to call than to do without.
    let done = 0;
    for (; done < text.length && text.charCodeAt(done) < 128; done++) values[length + done] = text.charCodeAt(done);
    const rest = done < text.length ? encoder.encodeInto(text.slice(done), values.subarray(length + done)).written : 0;
    this.texts.length += done + rest;
  }

  /** The text is that of `source` from `from` to `to`. */
  private addBytes(start: number, end: number, source: Uint8Array, from: number, to: number): void {
    this.texts.length = copyRun(source, from, to, this.open(start, end, to - from), this.texts.length);
  }

  /** The same for a text that stands elsewhere in the edited `file`. Edits that only a separator parts become one. */
  addMoved(start: number, end: number, file: Uint8Array, from: number, to: number): void {
    const { places, texts } = this;
    const lastEnd = places.length ? places.values[places.length - 2] : -Infinity;
    if (start < lastEnd || start > lastEnd + LONGEST_SEPARATOR) {
      this.addBytes(start, end, file, from, to);
      return;
    }
    const values = this.withRoom(start - lastEnd + to - from);
    texts.length = copyRun(file, from, to, values, copyRun(file, lastEnd, start, values, texts.length));
    places.values[places.length - 2] = end;
  }

  get count(): number {
    return this.places.length / 3;
  }

  /** Edits that start at one byte keep their order, insertions first. One inside an earlier one is left out. */
  applyTo(bytes: Uint8Array): Uint8Array {
    const places = this.places.view();
    const texts = this.texts.view();
    const isSpan = (at: number): number => Number(places[at + 1] > places[at]);
    const compare = (a: number, b: number): number => places[a] - places[b] || isSpan(a) - isSpan(b);
    const textEnd = (at: number): number => (at + 5 < places.length ? places[at + 5] : texts.length);
    const sorted = new Uint32Array(this.count);
    let isSorted = true;
    for (let at = 0; at < places.length; at += 3) {
      sorted[at / 3] = at;
      if (at > 0 && places[at - 3] >= places[at] && compare(at - 3, at) > 0) isSorted = false;
    }
    if (!isSorted) sorted.set(Array.from(sorted).sort(compare));
    let reached = 0;
    let size = bytes.length;
    let count = 0;
    for (let i = 0; i < sorted.length; i++) {
      const at = sorted[i];
      if (places[at] < reached) continue;
      reached = places[at + 1];
      size += textEnd(at) - places[at + 2] - (reached - places[at]);
      sorted[count++] = at;
    }
    const edited = new Uint8Array(size);
    let from = 0;
    let to = 0;
    for (let i = 0; i < count; i++) {
      const at = sorted[i];
      to = copyRun(bytes, from, places[at], edited, to);
      to = copyRun(texts, places[at + 2], textEnd(at), edited, to);
      from = places[at + 1];
    }
    copyRun(bytes, from, bytes.length, edited, to);
    return edited;
  }
}
