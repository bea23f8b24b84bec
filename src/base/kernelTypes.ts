/** Where an object of a kernel's class lies in its heap. */
export type Address<Class extends string> = number & { readonly of: Class };

export type NumberArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

export interface ArrayType<Array extends NumberArray = NumberArray> {
  new (buffer: ArrayBuffer, offset: number, length: number): Array;
  readonly BYTES_PER_ELEMENT: number;
}

/** How a value goes into a kernel or comes out of it. kernels/arrays.ts says what the kinds mean. */
export type Passing =
  | { kind: "plain" | "object" }
  | { kind: "copied" | "changed" | "written" | "shared"; Type: ArrayType }
  | { kind: "fields"; fields: [name: string, Type: ArrayType][] };

export interface Signature {
  takes: Passing[];
  gives: Passing;
}
