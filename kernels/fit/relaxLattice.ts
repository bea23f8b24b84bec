import { addressOf, clear, Fields, Floats, floats, Ints, ints, make, Singles, singles } from "../arrays";
import { Lattice, locate, weights } from "./lattice";
import { addScaled, addToPoint, dot, innerProduct, pointOf, setPoint, vectorOf } from "./vectors";

/** Points that are to move by `shifts`. With r what is left of that, each costs `along` × (normal · r)² + `everywhere` × |r|². */
@unmanaged
export class Pulls {
  sources: Floats;
  shifts: Floats;
  normals: Floats;
  along: Floats;
  everywhere: Floats;
}

/** The normal equations of Σ pulls + membrane, in the control points' movements. */
@unmanaged
class System {
  size: Ints;
  /** The weight of each squared difference of neighbouring control points. */
  perEdge: f64;
  /** Per pull: its first control point, its nine weights, and its normal times the root of `along`. */
  first: Ints;
  weights: Singles;
  normals: Singles;
  everywhere: Floats;
}

function gather(system: System, pull: i32, control: Singles): v128 {
  const w = addressOf(system.weights, 9 * pull);
  let sum = f32x4.splat(0);
  for (let k = 0; k < 3; k++) {
    for (let j = 0; j < 3; j++) {
      const at = system.first[pull] + system.size[0] * (j + system.size[1] * k);
      const row = f32x4.add(
        f32x4.add(
          f32x4.mul(v128.load32_splat(w), pointOf(control, at)),
          f32x4.mul(v128.load32_splat(w, 4), pointOf(control, at + 1)),
        ),
        f32x4.mul(v128.load32_splat(w, 8), pointOf(control, at + 2)),
      );
      sum = f32x4.add(sum, f32x4.mul(row, f32x4.splat(load<f32>(w + 4 * j, 12) * load<f32>(w + 4 * k, 24))));
    }
  }
  return sum;
}

/** The transpose of `gather`. */
function scatter(system: System, pull: i32, force: v128, control: Singles): void {
  const w = addressOf(system.weights, 9 * pull);
  const first = f32x4.mul(v128.load32_splat(w), force);
  const second = f32x4.mul(v128.load32_splat(w, 4), force);
  const third = f32x4.mul(v128.load32_splat(w, 8), force);
  for (let k = 0; k < 3; k++) {
    for (let j = 0; j < 3; j++) {
      const at = system.first[pull] + system.size[0] * (j + system.size[1] * k);
      const weight = f32x4.splat(load<f32>(w + 4 * j, 12) * load<f32>(w + 4 * k, 24));
      addToPoint(control, at, f32x4.mul(weight, first));
      addToPoint(control, at + 1, f32x4.mul(weight, second));
      addToPoint(control, at + 2, f32x4.mul(weight, third));
    }
  }
}

function forceOf(system: System, pull: i32, shift: v128): v128 {
  const normal = pointOf(system.normals, pull);
  return f32x4.add(f32x4.mul(dot(normal, shift), normal), f32x4.mul(f32x4.splat(f32(system.everywhere[pull])), shift));
}

/** Adds `stiffness` × the lattice's graph Laplacian of `control` to `out`. */
function addMembrane(size: Ints, stiffness: f64, control: Singles, out: Singles): void {
  const times = f32x4.splat(f32(stiffness));
  for (let axis = 0, stride = 1; axis < 3; stride *= size[axis++]) {
    const block = stride * size[axis];
    for (let start = 0; 4 * start < control.length; start += block) {
      for (let at = start, end = start + block - stride; at < end; at++) {
        const pull = f32x4.mul(times, f32x4.sub(pointOf(control, at), pointOf(control, at + stride)));
        addToPoint(out, at, pull);
        addToPoint(out, at + stride, f32x4.neg(pull));
      }
    }
  }
}

function multiply(system: System, control: Singles, out: Singles): void {
  clear(out);
  for (let pull = 0; pull < system.first.length; pull++)
    scatter(system, pull, forceOf(system, pull, gather(system, pull, control)), out);
  addMembrane(system.size, system.perEdge, control, out);
}

function divide(field: Singles, by: Singles, out: Singles): void {
  for (let p = 0; 4 * p < out.length; p++) setPoint(out, p, f32x4.div(pointOf(field, p), pointOf(by, p)));
}

/** Conjugate gradients from zero, with `diagonal` as the preconditioner. It uses up `residual`. */
function solve(system: System, residual: Singles, diagonal: Singles, steps: i32): Singles {
  const x = singles(residual.length);
  const direction = singles(residual.length);
  const work = singles(residual.length);
  divide(residual, diagonal, direction);
  let size = innerProduct(residual, direction);
  const negligible = 1e-12 * size;
  for (let step = 0; step < steps && size > negligible; step++) {
    multiply(system, direction, work);
    const curvature = innerProduct(direction, work);
    if (!(curvature > 0)) break;
    addScaled(x, x, size / curvature, direction);
    addScaled(residual, residual, -size / curvature, work);
    divide(residual, diagonal, work);
    const next = innerProduct(residual, work);
    addScaled(direction, work, next / size, direction);
    size = next;
  }
  return x;
}

/** Takes a pull into the system, its right side, and a rough row sum that serves as the preconditioner. */
function addPull(system: System, lattice: Lattice, pulls: Pulls, pull: i32, right: Singles, lumped: Singles): void {
  const at = 3 * pull;
  system.first[pull] = locate(lattice, pulls.sources, at);
  for (let k = 0; k < 9; k++) system.weights[9 * pull + k] = f32(weights[k]);
  const root = sqrt(pulls.along[pull]);
  const normal = vectorOf(root * pulls.normals[at], root * pulls.normals[at + 1], root * pulls.normals[at + 2]);
  setPoint(system.normals, pull, normal);
  const trace = f64(f32x4.extract_lane(dot(normal, normal), 0)) + 3 * pulls.everywhere[pull];
  scatter(system, pull, f32x4.splat(f32(0.15 * trace)), lumped);
  scatter(
    system,
    pull,
    forceOf(system, pull, vectorOf(pulls.shifts[at], pulls.shifts[at + 1], pulls.shifts[at + 2])),
    right,
  );
}

/** The lattice's displacements after one Gauss-Newton step on Σ pulls + `stiffness` × membrane, of `steps` iterations. */
export function relaxLattice(lattice: Fields<Lattice>, pulls: Fields<Pulls>, stiffness: f64, steps: i32): Floats {
  const before = lattice.displacements;
  const points = before.length / 3;
  const count = pulls.along.length;
  const system = make<System>();
  system.size = lattice.size;
  system.perEdge = stiffness / f64(before.length);
  system.first = ints(count);
  system.weights = singles(9 * count);
  system.normals = singles(4 * count);
  system.everywhere = pulls.everywhere;

  const control = singles(4 * points);
  const right = singles(4 * points);
  const lumped = singles(4 * points);
  for (let p = 0; p < points; p++) {
    setPoint(control, p, vectorOf(before[3 * p], before[3 * p + 1], before[3 * p + 2]));
    setPoint(lumped, p, f32x4.splat(f32(6 * system.perEdge)));
  }
  for (let pull = 0; pull < count; pull++) addPull(system, lattice, pulls, pull, right, lumped);
  addMembrane(lattice.size, -system.perEdge, control, right);
  const change = solve(system, right, lumped, steps);
  const after = floats(before.length);
  for (let p = 0; p < points; p++)
    for (let k = 0; k < 3; k++) after[3 * p + k] = before[3 * p + k] + f64(change[4 * p + k]);
  return after;
}
