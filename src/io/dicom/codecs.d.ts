// These two packages come without types. `Codec` in pixels.ts says what is used of them.
declare module "@cornerstonejs/codec-charls/decode" {
  const load: (settings: object) => Promise<Record<string, unknown>>;
  export default load;
}

declare module "@cornerstonejs/codec-openjpeg/decode" {
  const load: (settings: object) => Promise<Record<string, unknown>>;
  export default load;
}
