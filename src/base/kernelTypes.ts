/** Where an object of a kernel's class lies in its heap. */
export type Address<Class extends string> = number & { readonly of: Class };

export type NumberArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

export interface ArrayType<Array extends NumberArray = NumberArray> {
  new (buffer: ArrayBuffer, offset: number, length: number): Array;
  readonly BYTES_PER_ELEMENT: number;
}

/** kernels/arrays.ts says what these mean. A list names the fields of an object. */
type Kind = "plain" | "object" | "read" | "changed" | "written" | "shared" | string[];

export interface Signature {
  /** One for each argument. */
  kinds: Kind[];
  gives: Kind;
  Result?: ArrayType;
}
