import { List } from "../bytes/lists.ts";
import type { Edit } from "./meshFormat.ts";

const encoder = new TextEncoder();

/** Edits of one file, in any order. They are packed, since a large mesh has one for each node and each element. */
export class Edits {
  /** Per edit: the start and end of what it replaces, and its start in `texts`. */
  private readonly places = new List(Uint32Array);
  private readonly texts = new List(Uint8Array);
  private removed = 0;

  add(edits: Iterable<Edit> = []): this {
    const { places, texts } = this;
    for (const { start, end, text } of edits) {
      places.push3(start, end, texts.length);
      // A UTF-16 unit takes at most three bytes.
      if (texts.length + 3 * text.length > texts.values.length) texts.reserve(texts.length + 3 * text.length);
      if (typeof text === "string")
        texts.length += encoder.encodeInto(text, texts.values.subarray(texts.length)).written;
      else for (const byte of text) texts.push(byte);
      this.removed += end - start;
    }
    return this;
  }

  get count(): number {
    return this.places.length / 3;
  }

  /** Edits that start at one byte keep the order in which they were added. */
  applyTo(bytes: Uint8Array): Uint8Array {
    const places = this.places.view();
    const texts = this.texts.view();
    const order = Array.from({ length: this.count }, (_, edit) => 3 * edit).sort((a, b) => places[a] - places[b]);
    const edited = new Uint8Array(bytes.length - this.removed + texts.length);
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
