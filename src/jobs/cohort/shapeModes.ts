import { fitSimilarity, transformPoints } from "../../geometry/affine.ts";
import { symmetricEigen } from "../../geometry/dense.ts";
import { seededRandom } from "../../geometry/random.ts";
import { addScaled, innerProduct } from "../../geometry/vectors.ts";

const MOST_MODES = 5;
/** Directions iterated beyond those kept. Mode k's error falls by λ₁₁ / λₖ a pass. */
const SPARE = 5;
const PASSES = 8;
/** Relative to the shape's size, a variation under this is the rounding of single precision. */
const NOISE = 1e-6;

export interface ShapeMode {
  /** 3 per node: the move at one standard deviation. */
  vector: Float64Array;
  /** The mode explains this share of the cohort's variance. */
  share: number;
}

/** Gram–Schmidt, twice over so that nearly parallel vectors come out square. What adds no direction is dropped. */
function orthonormalize(vectors: Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of vectors) {
    const before = innerProduct(vector, vector);
    for (const other of [...basis, ...basis]) addScaled(vector, vector, -innerProduct(vector, other), other);
    const after = innerProduct(vector, vector);
    if (!(after > 1e-24 * before)) continue;
    addScaled(vector, vector, 1 / Math.sqrt(after) - 1, vector);
    basis.push(vector);
  }
  return basis;
}

/**
 * The mean of `count` shapes after rigid Procrustes alignment, in the pose of `reference`, and their principal modes.
 * Subspace iteration, Q ← orth(Σ d dᵀ Q) over the deviations d, holds one shape at a time however many there are.
 */
export function shapeModes(
  reference: Float64Array,
  count: number,
  shapeAt: (index: number) => ArrayLike<number>,
): { mean: Float64Array; modes: ShapeMode[] } {
  const shape = new Float64Array(reference.length);
  const alignedTo = (target: Float64Array, index: number): Float64Array => {
    shape.set(shapeAt(index));
    return transformPoints(fitSimilarity(shape, target, true), shape, shape);
  };
  const meanOn = (target: Float64Array): Float64Array => {
    const sum = new Float64Array(target.length);
    for (let i = 0; i < count; i++) addScaled(sum, sum, 1 / count, alignedTo(target, i));
    return sum;
  };
  // The second round takes away the bias towards the reference; a third changes nothing that shows.
  const first = meanOn(reference);
  const mean = meanOn(first);

  const random = seededRandom(1);
  const width = Math.min(MOST_MODES + SPARE, count - 1);
  let images: Float64Array[] = Array.from({ length: width }, () => mean.map(() => random() - 0.5));
  let basis: Float64Array[] = [];
  let total = 0;
  for (let pass = 0; pass < PASSES; pass++) {
    basis = orthonormalize(images);
    images = basis.map(() => new Float64Array(mean.length));
    total = 0;
    for (let i = 0; i < count && basis.length; i++) {
      addScaled(shape, alignedTo(first, i), -1, mean);
      total += innerProduct(shape, shape) / (count - 1);
      for (const [k, image] of images.entries())
        addScaled(image, image, innerProduct(shape, basis[k]) / (count - 1), shape);
    }
  }

  const projected = basis.flatMap((a, j) =>
    basis.map((b, k) => (innerProduct(a, images[k]) + innerProduct(b, images[j])) / 2),
  );
  const { values, vectors } = symmetricEigen(projected, basis.length);
  const real = values.slice(0, MOST_MODES).filter((variance) => variance > NOISE ** 2 * innerProduct(mean, mean));
  const modes = real.map((variance, k): ShapeMode => {
    const vector = new Float64Array(mean.length);
    for (const [j, direction] of basis.entries())
      addScaled(vector, vector, Math.sqrt(variance) * vectors[k][j], direction);
    // A mode has no sign of its own. Let plus be the larger shape.
    if (innerProduct(vector, mean) < 0) addScaled(vector, vector, -2, vector);
    return { vector, share: variance / total };
  });
  return { mean, modes };
}
