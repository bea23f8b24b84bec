/** Uniform numbers in [0, 1), the same for the same seed on every machine: a counter through a hash. */
export function seededRandom(seed: number): () => number {
  let counter = Math.imul(seed | 0, 0x2c1b3c6d);
  return (): number => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 0x1_0000_0000;
  };
}
