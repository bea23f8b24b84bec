// The colour scales that the studio and the reports share.

/** sRGB, 0 to 255. */
export type Colour = [number, number, number];

export const hex = (value: number): Colour => [value >> 16, (value >> 8) & 255, value & 255];

export const css = ([r, g, b]: Colour): string => `rgb(${r}, ${g}, ${b})`;

/** Dark beside the yellow of a poor element, so that it stands out without hue. */
export const FAILED: Colour = hex(0xd4145a);
export const UNKNOWN: Colour = hex(0xa6abb3);

/** Evenly spaced colours from a field's low end to its high. Lightness runs one way, for colour-blind readers. */
export type Ramp = readonly Colour[];

export const POOR_TO_GOOD: Ramp = [0xffe44d, 0xa9e4c4, 0x83d2e2, 0x74bcee, 0x6ba6f0, 0x6590ea].map(hex);
export const GOOD_TO_POOR: Ramp = POOR_TO_GOOD.toReversed();
export const NEAR_TO_FAR: Ramp = [0xf7f0da, 0xfbc477, 0xf0814f, 0xbf3f74, 0x5e2382].map(hex);
export const SOFT_TO_STIFF: Ramp = [0x46327e, 0x365c8d, 0x277f8e, 0x1fa187, 0x4ac16d, 0xa0da39, 0xfde725].map(hex);

const LEVELS = 128;
const tables = new WeakMap<Ramp, Colour[]>();

/** `share` runs from 0 to 1, and is clamped. */
export function rampColour(ramp: Ramp, share: number): Colour {
  let table = tables.get(ramp);
  if (!table) {
    table = Array.from({ length: LEVELS + 1 }, (_, level) => {
      const at = (level / LEVELS) * (ramp.length - 1);
      const stop = Math.min(ramp.length - 2, Math.floor(at));
      return ramp[stop].map((from, k) => Math.round(from + (at - stop) * (ramp[stop + 1][k] - from))) as Colour;
    });
    tables.set(ramp, table);
  }
  return table[Math.round(LEVELS * Math.max(0, Math.min(1, share)))] ?? UNKNOWN;
}

/** A round number past `usual`, for a scale to end at. */
export function scaleEnd(usual: number): number {
  const decade = 10 ** Math.floor(Math.log10(usual || 1));
  return decade * ([2, 3, 4, 6].find((times) => times * decade > usual) ?? 10);
}
