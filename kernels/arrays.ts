// Memory is a stack: src/base/kernels.ts frees what a kernel took when it returns, unless it returns an object.

export type Floats = StaticArray<f64>;
export type Singles = StaticArray<f32>;
export type Ints = StaticArray<i32>;
/** A `Uint32Array` to the caller. */
export type Indices = StaticArray<i32>;
export type Bytes = StaticArray<u8>;

// An array that is an argument is copied in, and one that is a result is copied out, unless these say otherwise.

/** An argument that is copied in, and back afterwards. */
export type Changed<Array> = Array;
/** An argument that starts as zeros, and is copied back afterwards. */
export type Written<Array> = Array;
/** An argument whose fields are all arrays, each copied in from a plain object's. */
export type Fields<Class> = Class;
/** A result that the caller sees in place. */
export type Shared<Array> = Array;

/** A cache line. */
const ALIGNMENT: usize = 64;

let top: usize = 0;
let isFull: bool = false;

export function stackTop(): usize {
  return top || __heap_base;
}

/** Frees all that was taken since `stackTop` gave `mark`. */
export function release(mark: usize): void {
  top = mark;
}

/** Whether the last trap was for want of memory. */
export function ranOut(): bool {
  const answer = isFull;
  isFull = false;
  return answer;
}

/** Room that is not cleared. Its size stands in the four bytes before it, where a `StaticArray` looks for it. */
export function allocate(bytes: usize): usize {
  const start = (stackTop() + 4 + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
  if (u64(start) + u64(bytes) >= u64(memory.size()) << 16) {
    isFull = true;
    unreachable();
  }
  store<u32>(start - 4, u32(bytes));
  top = start + bytes;
  return start;
}

function filled(bytes: usize, byte: u8): usize {
  const start = allocate(bytes);
  memory.fill(start, byte, bytes);
  return start;
}

/** With all its fields zero. */
export function make<Class>(): Class {
  return changetype<Class>(filled(offsetof<Class>(), 0));
}

export function floats(length: i32): Floats {
  return changetype<Floats>(filled(usize(length) << 3, 0));
}

export function singles(length: i32): Singles {
  return changetype<Singles>(filled(usize(length) << 2, 0));
}

export function ints(length: i32): Ints {
  return changetype<Ints>(filled(usize(length) << 2, 0));
}

export function minusOnes(length: i32): Ints {
  return changetype<Ints>(filled(usize(length) << 2, 255));
}

export function bytes(length: i32): Bytes {
  return changetype<Bytes>(filled(usize(length), 0));
}

/** For a list of unknown length: the part that is never written takes up no real memory. */
export function roomForInts(length: i32): Ints {
  return changetype<Ints>(allocate(usize(length) << 2));
}

export function shortened<Item>(array: StaticArray<Item>, length: i32): StaticArray<Item> {
  store<u32>(changetype<usize>(array) - 4, u32(length) * u32(sizeof<Item>()));
  return array;
}

export function addressOf<Item>(array: StaticArray<Item>, index: i32): usize {
  return changetype<usize>(array) + usize(index) * sizeof<Item>();
}

export function clear<Item>(array: StaticArray<Item>): void {
  memory.fill(changetype<usize>(array), 0, usize(array.length) * sizeof<Item>());
}

export function copyInto<Item>(to: StaticArray<Item>, from: StaticArray<Item>): void {
  memory.copy(changetype<usize>(to), changetype<usize>(from), usize(from.length) * sizeof<Item>());
}
