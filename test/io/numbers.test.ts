import { expect, it } from "vitest";
import { seededRandom } from "../../src/geometry/random.ts";
import { Scanner } from "../../src/io/bytes/scanner.ts";
import { encodeText } from "../../src/io/bytes/text.ts";

const scan = (text: string, decimalComma = false) =>
  new Scanner({ name: "n", bytes: encodeText(text) }, { decimalComma });

it("reads numbers of up to 25 digits to the same bits as the language does", () => {
  const random = seededRandom(1);
  const texts = Array.from({ length: 60_000 }, (_, i) => {
    const value = (random() + random() * 2 ** -32 - 0.5) * 10 ** Math.floor(24 * random() - 8);
    return [String(value), value.toPrecision(15 + (i % 11)), value.toExponential(14 + (i % 7))][i % 3];
  });
  // Each lies exactly between two doubles.
  texts.push(
    "9007199254740993",
    "9007199254740995",
    "4503599627370497.5",
    "2251799813685248.25",
    "0.50000000000000005551115123125783",
  );
  const scanner = scan(texts.join("\n"));
  expect(texts.filter((text) => scanner.number() !== Number(text))).toEqual([]);
});

it("reads whole numbers in any spelling, and refuses others", () => {
  const scanner = scan("7 123456789 2147483647 -3 +4 5. 6e2 8");
  expect(Array.from({ length: 8 }, () => scanner.integer())).toEqual([7, 123456789, 2147483647, -3, 4, 5, 600, 8]);
  for (const text of ["2147483648 ", "1.5 ", "12x "]) expect(() => scan(text).integer()).toThrow("Expected a");
  expect(() => scan("1,5 ", true).integer()).toThrow("a whole number");
});
