import { invertDense } from "./dense.ts";
import { power } from "./portable.ts";

/** A segment (1), triangle (2) or tetrahedron (3), and the polynomial's degree on it. */
export type Factor = readonly [dimension: number, degree: number];

/** An edge of one factor, and the rows of control values that run parallel to it. */
interface Edge {
  from: number;
  to: number;
  rows: number[][];
}

/** A polynomial that is still undecided after this many cuts touches zero, as far as doubles can tell. */
const MOST_CUTS = 4000;

/** All ways to write `total` as `parts` whole numbers. */
function compositions(total: number, parts: number): number[][] {
  if (parts === 1) return [[total]];
  const result: number[][] = [];
  for (let first = total; first >= 0; first--) {
    for (const rest of compositions(total - first, parts - 1)) result.push([first, ...rest]);
  }
  return result;
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** Control values from values at the evenly spaced points of one simplex; square, by rows. */
function interpolationMatrix(indices: number[][], degree: number): Float64Array {
  const bernstein = (index: number[], at: number[]): number =>
    index.reduce((product, k, i) => (product * power(at[i] / degree, k)) / factorial(k), factorial(degree));
  return invertDense(
    indices.flatMap((at) => indices.map((index) => bernstein(index, at))),
    indices.length,
  );
}

/** A sparse matrix: row r has `weight[k]` in `column[k]`, for k from `rowStart[r]` to `rowStart[r + 1]`. */
export interface SparseRows {
  rowStart: Uint32Array;
  column: Uint32Array;
  weight: Float64Array;
}

/**
 * Polynomials in Bernstein form on a product of simplices: a cube is three segments, a wedge a triangle
 * and a segment. Control values bound the polynomial, and tighten as the domain is cut (Johnen et al. 2017).
 */
export class BezierDomain {
  /** How many control values there are, and sample points. */
  readonly size: number;
  /** Where to sample a polynomial: its coordinates, factor by factor, each from 0 to 1. */
  readonly points: number[][];
  /** Control values from samples. */
  readonly toControl: SparseRows;
  /** Control values at the domain's corners, where they equal the polynomial. */
  private readonly corners: number[];
  private readonly edges: Edge[] = [];
  /** Of all factors, one after the other; each in its own factor's coordinates. */
  private readonly vertices: number[][] = [];

  constructor(factors: readonly Factor[]) {
    let indices: number[][] = [[]];
    let points: number[][] = [[]];
    let rows: [column: number, weight: number][][] = [[[0, 1]]];
    const pairs: [number, number][] = [];
    for (const [dimension, degree] of factors) {
      const own = compositions(degree, dimension + 1);
      const matrix = interpolationMatrix(own, degree);
      const n = own.length;
      indices = indices.flatMap((index) => own.map((more) => [...index, ...more]));
      points = points.flatMap((point) => own.map((at) => [...point, ...at.slice(1).map((k) => k / (degree || 1))]));
      rows = rows.flatMap((row) =>
        own.map((_, i) =>
          row
            .flatMap(([column, weight]) =>
              own.map((_, j): [number, number] => [column * n + j, weight * matrix[i * n + j]]),
            )
            .filter(([, weight]) => Math.abs(weight) > 1e-13),
        ),
      );
      const first = this.vertices.length;
      for (let v = 0; v <= dimension; v++) {
        this.vertices.push(Array.from({ length: dimension }, (_, axis) => (axis + 1 === v ? 1 : 0)));
        if (degree > 0) for (let u = 0; u < v; u++) pairs.push([first + u, first + v]);
      }
    }
    this.size = indices.length;
    this.points = points;
    const rowStart = new Uint32Array(this.size + 1);
    for (let i = 0; i < this.size; i++) rowStart[i + 1] = rowStart[i] + rows[i].length;
    const column = Uint32Array.from(rows.flat(), ([column]) => column);
    this.toControl = { rowStart, column, weight: Float64Array.from(rows.flat(), ([, weight]) => weight) };
    this.corners = points.flatMap((point, i) => (point.every((x) => x === 0 || x === 1) ? [i] : []));
    for (const [from, to] of pairs) {
      const parallel = new Map<string, number[]>();
      indices.forEach((index, i) => {
        const key = index.filter((_, k) => k !== from && k !== to).join();
        const row = parallel.get(key) ?? [];
        row[index[to]] = i;
        parallel.set(key, row);
      });
      this.edges.push({ from, to, rows: [...parallel.values()] });
    }
  }

  /** `samples` are the polynomial's values at `points`. */
  toControlValues(samples: Float64Array, control: Float64Array): void {
    const { rowStart, column, weight } = this.toControl;
    for (let i = 0; i < this.size; i++) {
      let sum = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sum += weight[k] * samples[column[k]];
      control[i] = sum;
    }
  }

  /** Whether the polynomial is above zero on the whole domain. Never true by mistake. */
  isPositive(control: Float64Array): boolean {
    if (this.allPositive(control)) return true;
    const open = [{ control: control.slice(0, this.size), vertices: this.vertices }];
    for (let cuts = 0; cuts < MOST_CUTS; cuts++) {
      const cell = open.pop();
      if (!cell) return true;
      if (this.corners.some((i) => !(cell.control[i] > 0))) return false;
      const { from, to, rows } = this.longestEdge(cell.vertices);
      const middle = cell.vertices[from].map((x, axis) => (x + cell.vertices[to][axis]) / 2);
      const [near, far] = halve(cell.control, rows);
      if (!this.allPositive(near)) open.push({ control: near, vertices: cell.vertices.with(to, middle) });
      if (!this.allPositive(far)) open.push({ control: far, vertices: cell.vertices.with(from, middle) });
    }
    return false;
  }

  private allPositive(control: Float64Array): boolean {
    for (let i = 0; i < this.size; i++) if (!(control[i] > 0)) return false;
    return true;
  }

  private longestEdge(vertices: number[][]): Edge {
    const squared = ({ from, to }: Edge): number =>
      vertices[from].reduce((sum, x, axis) => sum + power(x - vertices[to][axis], 2), 0);
    return this.edges.reduce((best, edge) => (squared(edge) > squared(best) ? edge : best));
  }
}

/** De Casteljau at ½ along each row: the control values of the half at the rows' start, and at their end. */
function halve(control: Float64Array, rows: number[][]): [Float64Array<ArrayBuffer>, Float64Array<ArrayBuffer>] {
  const near = control.slice();
  const far = control.slice();
  for (const row of rows) {
    for (let level = 1; level < row.length; level++) {
      for (let i = 0; i < row.length - level; i++) far[row[i]] = (far[row[i]] + far[row[i + 1]]) / 2;
      near[row[level]] = far[row[0]];
    }
  }
  return [near, far];
}
