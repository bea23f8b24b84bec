import { List } from "../bytes/lists.ts";

/** Replaces the bytes from `start` to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string | Uint8Array;
}

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

const encoder = new TextEncoder();

/** Edits of one file, in any order. They are packed, since a large mesh has one for each node and each element. */
export class Edits {
  /** Per edit: the start and end of what it replaces, and its start in `texts`. */
  private readonly places = new List(Uint32Array);
  private readonly texts = new List(Uint8Array);

  add(edits: Iterable<Edit> = []): this {
    const { places, texts } = this;
    for (const { start, end, text } of edits) {
      places.push3(start, end, texts.length);
      // A UTF-16 unit takes at most three bytes.
      if (texts.length + 3 * text.length > texts.values.length) texts.reserve(texts.length + 3 * text.length);
      if (typeof text === "string")
        texts.length += encoder.encodeInto(text, texts.values.subarray(texts.length)).written;
      else for (const byte of text) texts.push(byte);
    }
    return this;
  }

  get count(): number {
    return this.places.length / 3;
  }

  /** Edits that start at one byte keep their order, insertions first. One inside an earlier one is left out. */
  applyTo(bytes: Uint8Array): Uint8Array {
    const places = this.places.view();
    const texts = this.texts.view();
    const isSpan = (at: number): number => Number(places[at + 1] > places[at]);
    const sorted = Array.from({ length: this.count }, (_, edit) => 3 * edit).sort(
      (a, b) => places[a] - places[b] || isSpan(a) - isSpan(b),
    );
    let reached = 0;
    let size = bytes.length;
    const order = sorted.filter((at) => {
      if (places[at] < reached) return false;
      reached = places[at + 1];
      size += (places[at + 5] ?? texts.length) - places[at + 2] - (reached - places[at]);
      return true;
    });
    const edited = new Uint8Array(size);
    let from = 0;
    let to = 0;
    for (const at of order) {
      const kept = bytes.subarray(from, places[at]);
      const text = texts.subarray(places[at + 2], places[at + 5]);
      edited.set(kept, to);
      edited.set(text, to + kept.length);
      to += kept.length + text.length;
      from = places[at + 1];
    }
    edited.set(bytes.subarray(from), to);
    return edited;
  }
}
