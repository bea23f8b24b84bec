// Calls into the WebAssembly that is built from kernels/. Arrays are copied in and out, so callers see plain functions.

import { BINARY, type Kernels, SIGNATURES } from "./kernels.generated.ts";
import type { ArrayType, NumberArray, Passing } from "./kernelTypes.ts";

type Name = keyof Kernels;
type Fields = Record<string, ArrayLike<number>>;
type Argument = number | boolean | ArrayLike<number> | Fields;
type Call = (...values: Argument[]) => Argument;

type Plain<Value> = Value extends number | boolean | undefined ? Value : number;
type PlainList<List> = { [At in keyof List]: Plain<List[At]> };
type Direct = { [Key in Name]: (...values: PlainList<Parameters<Kernels[Key]>>) => Plain<ReturnType<Kernels[Key]>> };

const PAGE = 2 ** 16;
/** Small objects share a heap of this many bytes. Browsers allow only about a hundred heaps at once. */
const SHARED_HEAP = 2 ** 24;
/** What a heap keeps free for the arguments of later calls, in bytes. */
export const CALL_ROOM: number = 2 ** 22;
const LARGEST_HEAP = 2 ** 32 - PAGE;

class OutOfRoom extends RangeError {}

let compiled: WebAssembly.Module | undefined;

/** Happens by itself when it is first needed. A program that calls it early has the kernels optimised meanwhile. */
export function compileKernels(): WebAssembly.Module {
  if (compiled) return compiled;
  const text = atob(BINARY);
  const binary = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) binary[i] = text.charCodeAt(i);
  if (typeof WebAssembly === "undefined" || !WebAssembly.validate(binary))
    throw new Error("WebAssembly with SIMD is missing or switched off here. Allow it, or use a newer browser.");
  compiled = new WebAssembly.Module(binary);
  return compiled;
}

function memoryOf(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (cause) {
    const remedy =
      "process" in globalThis
        ? "Under a limit on virtual memory, start Node with --disable-wasm-trap-handler."
        : "Close other tabs, and try again.";
    throw new RangeError(`There is not enough memory. ${remedy}`, { cause });
  }
}

function forEachKernel(call: (name: Name, values: Argument[]) => Argument): Kernels {
  const entries = (Object.keys(SIGNATURES) as Name[]).map((name): [Name, Call] => [
    name,
    (...values) => call(name, values),
  ]);
  return Object.fromEntries(entries) as unknown as Kernels;
}

/**
 * A block of WebAssembly memory, which is collected with the last object that lives in it. It never grows: that would
 * detach its views, after which V8 slows down every typed array. Pages that are never touched cost nothing.
 */
export class Heap {
  /** An array that lies in this heap is passed as it is. A kernel that returns an object keeps its arguments. */
  readonly kernels: Kernels = forEachKernel((name, values) => this.call(name, values));
  /** The same without the cost of a wrapper, for kernels that need no room. Arrays are given by their addresses. */
  readonly direct: Direct;
  private readonly buffer: ArrayBuffer;

  constructor(bytes: number) {
    const module = compileKernels();
    const memory = memoryOf(Math.ceil(Math.min(bytes, LARGEST_HEAP) / PAGE));
    this.buffer = memory.buffer;
    this.direct = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Direct;
  }

  get room(): number {
    return this.buffer.byteLength - (this.direct.stackTop() >>> 0);
  }

  /** Zeros that last as long as the heap. */
  keep<Array extends NumberArray>(Type: ArrayType<Array>, length: number): Array {
    return this.view(Type, this.direct.allocate(length * Type.BYTES_PER_ELEMENT)).fill(0) as Array;
  }

  private view<Array extends NumberArray>(Type: ArrayType<Array>, address: number): Array {
    const [bytes] = new Uint32Array(this.buffer, (address >>> 0) - 4, 1);
    return new Type(this.buffer, address >>> 0, bytes / Type.BYTES_PER_ELEMENT);
  }

  private inHeap(Type: ArrayType, values: ArrayLike<number>, isWritten: boolean = false): NumberArray {
    if ((values as NumberArray).buffer === this.buffer) return values as NumberArray;
    const copy = new Type(
      this.buffer,
      this.direct.allocate(values.length * Type.BYTES_PER_ELEMENT) >>> 0,
      values.length,
    );
    if (isWritten) copy.fill(0);
    else copy.set(values);
    return copy;
  }

  /** Undefined for what is passed as it is. */
  private copyOf(passing: Passing, value: Argument): NumberArray | undefined {
    if ("Type" in passing) return this.inHeap(passing.Type, value as ArrayLike<number>, passing.kind === "written");
    if (passing.kind !== "fields") return undefined;
    const addresses = passing.fields.map(([field, Type]) => this.inHeap(Type, (value as Fields)[field]).byteOffset);
    return this.inHeap(Uint32Array, addresses);
  }

  call(name: Name, values: Argument[]): Argument {
    const { takes, gives } = SIGNATURES[name];
    let mark = this.direct.stackTop();
    try {
      const copies = takes.map((passing, i) => this.copyOf(passing, values[i]));
      const result = (this.direct[name] as Call)(...copies.map((copy, i) => copy?.byteOffset ?? values[i])) as number;
      copies.forEach((copy, i) => {
        const isChanged = takes[i].kind === "changed" || takes[i].kind === "written";
        if (copy && isChanged && copy !== values[i]) (values[i] as NumberArray).set(copy);
      });
      if (gives.kind === "object") mark = this.direct.stackTop();
      if (!("Type" in gives)) return result;
      return gives.kind === "shared" ? this.view(gives.Type, result) : this.view(gives.Type, result).slice();
    } catch (error) {
      throw this.direct.ranOut() ? new OutOfRoom(`There is not enough memory for ${name}.`) : error;
    } finally {
      this.direct.release(mark);
    }
  }
}

let shared: Heap | undefined;

/** A heap in which an object of at most `bytes` can be made. */
export function heapFor(bytes: number): Heap {
  if (bytes > SHARED_HEAP / 2) return new Heap(bytes + CALL_ROOM);
  if (!shared || shared.room < bytes + CALL_ROOM) shared = new Heap(SHARED_HEAP);
  return shared;
}

let smallScratch: Heap | undefined;
/** A large one serves the job that needed it, and is then collected. */
let largeScratch: WeakRef<Heap> | undefined;

function scratchFor(bytes: number): Heap {
  if (bytes < SHARED_HEAP - PAGE) {
    smallScratch ??= new Heap(SHARED_HEAP);
    return smallScratch;
  }
  const last = largeScratch?.deref();
  if (last && last.room >= Math.min(bytes, LARGEST_HEAP - PAGE)) return last;
  const heap = new Heap(2 * bytes);
  largeScratch = new WeakRef(heap);
  return heap;
}

function bytesOf(value: Argument | Argument[]): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  return typeof value === "object" ? Object.values(value).reduce((sum: number, part) => sum + bytesOf(part), 0) : 0;
}

/** The kernels that keep nothing. One that runs out of room has changed nothing yet, and is run again with more. */
export const kernels: Kernels = forEachKernel((name, values) => {
  for (let bytes = 2 * bytesOf(values); ; ) {
    const heap = scratchFor(bytes);
    try {
      return heap.call(name, values);
    } catch (error) {
      if (!(error instanceof OutOfRoom) || heap.room >= LARGEST_HEAP - PAGE) throw error;
      bytes = heap.room + PAGE;
    }
  }
});
