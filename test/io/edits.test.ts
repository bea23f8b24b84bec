import { expect, test } from "vitest";
import { seededRandom } from "../../src/geometry/random.ts";
import { decodeText, encodeText } from "../../src/io/bytes/text.ts";
import { Edits, insertion } from "../../src/io/volume/edits.ts";

test.each([1, 2, 3])("edits in any order, as text or bytes, change only their own spans (seed %i)", (seed) => {
  const random = seededRandom(seed);
  const words = Array.from({ length: 300 }, (_, i) => `${i}`.padStart(4));
  const wanted = words.map((word) => (random() < 0.3 ? word : "é骨x".repeat(Math.floor(40 * random() ** 4))));
  const edits = wanted
    .map((text, i) => ({ start: 5 * i, end: 5 * i + 4, text: i % 2 ? text : encodeText(text), rank: random() }))
    .filter((_, i) => wanted[i] !== words[i])
    .sort((a, b) => a.rank - b.rank);
  expect(decodeText(new Edits().add(edits).applyTo(encodeText(words.join())))).toBe(wanted.join());
});

test("insertions at one place keep their order", () => {
  const edits = new Edits().add([insertion(1, "b")]).add([insertion(1, "c"), insertion(2, "e")]);
  expect(decodeText(edits.applyTo(encodeText("ad")))).toBe("abcde");
});

test("makes one edit of moved words that only a separator parts", () => {
  const bytes = new TextEncoder().encode("7: 11, 222, 3 and 44");
  const edits = new Edits();
  edits.addMoved(3, 5, bytes, 7, 10);
  edits.addMoved(7, 10, bytes, 3, 5);
  edits.addMoved(12, 13, bytes, 18, 20);
  edits.addMoved(18, 20, bytes, 12, 13);
  expect(edits.count).toBe(2);
  expect(new TextDecoder().decode(edits.applyTo(bytes))).toBe("7: 222, 11, 44 and 3");
});
