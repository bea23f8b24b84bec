// What each format says about space, under motions whose right answer is plain.
import { expect, test } from "vitest";
import { type Affine, IDENTITY, transformPoint } from "../../../src/geometry/affine.ts";
import { deckWith, movedDeck } from "../decks.ts";
import { expectClose, file, meshIn } from "../support.ts";

type Case = [title: string, motion: Affine, given: string, written: string | RegExp, turnLoads?: boolean];
type Fault = [title: string, motion: Affine, given: string, warning: RegExp, turnLoads?: boolean];

export function expectMoves(
  extension: string,
  cases: Case[],
  faults: Fault[],
  make = (given: string) => deckWith(extension, given),
) {
  test.each(cases)("%s", (_, motion, given, written, turnLoads) => {
    const { text, warnings } = movedDeck(extension, make(given), motion, turnLoads);
    expect(text.replace(/ +/g, " ")).toMatch(written);
    expect(warnings).toEqual([]);
    expectClose(meshIn(file(`b.${extension}`, text)).positions.subarray(3, 6), transformPoint(motion, [1, 0, 0]), 1e-9);
    expect(movedDeck(extension, make(given), IDENTITY, turnLoads).text).toBe(make(given));
  });
  test.each(faults)("warns of %s, but not while the mesh stays", (_, motion, given, warning, turnLoads) => {
    expect(movedDeck(extension, make(given), motion, turnLoads).warnings.join()).toMatch(warning);
    expect(movedDeck(extension, make(given), IDENTITY, turnLoads).warnings).toEqual([]);
  });
}
