// Compiles kernels/ to WebAssembly, and writes it with its signatures to the one generated file of src/.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

const root = fileURLToPath(new URL("..", import.meta.url));
export const GENERATED = `${root}src/base/kernels.generated.ts`;

const ARRAYS = {
  Floats: "Float64Array",
  Singles: "Float32Array",
  Ints: "Int32Array",
  Indices: "Uint32Array",
  Bytes: "Uint8Array",
};
const PLAIN = { i32: "number", f32: "number", f64: "number", usize: "number", bool: "number | boolean", void: "void" };

const SOURCES = readdirSync(`${root}kernels`, { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => readFileSync(`${root}kernels/${path}`, "utf8"))
  .join("")
  .replace(/\/\*.*?\*\//gs, "");

const declared = (list) =>
  [...list.matchAll(/(\w+): ([\w<>]+)/g)].map(([, name, type]) => ({ name, ...describe(type) }));

/** A kernel's type as TypeScript's `type`, and as the `passing` of src/base/kernelTypes.ts. An unknown name is a class. */
function describe(type, isResult = false) {
  const [, kind = "Copied", name] = type.match(/^(?:(\w+)<)?(\w+)/);
  if (kind === "Fields") {
    const fields = declared(SOURCES.match(new RegExp(`class ${name} {([^}]*)}`))[1]);
    return {
      type: `{ ${fields.map(({ name, type }) => `${name}: ${type}`).join("; ")} }`,
      passing: `{ kind: "fields", fields: [${fields.map(({ name, array }) => `["${name}", ${array}]`).join(", ")}] }`,
    };
  }
  const array = ARRAYS[name];
  if (array) {
    const passing = `{ kind: "${kind.toLowerCase()}", Type: ${array} }`;
    return { array, passing, type: kind === "Copied" && !isResult ? "ArrayLike<number>" : array };
  }
  if (name in PLAIN) return { type: PLAIN[name], passing: '{ kind: "plain" }' };
  return { type: `Address<"${name}">`, passing: '{ kind: "object" }' };
}

/** The functions that kernels/index.ts exports. */
function signatures() {
  const read = (path) => readFileSync(`${root}kernels/${path}.ts`, "utf8");
  return [...read("index").matchAll(/export \{([^}]*)\} from "(.*)"/g)].flatMap(([, names, path]) =>
    names.match(/\w+/g).map((name) => {
      const [, list, result] = read(path).match(new RegExp(`function ${name}\\(([^)]*)\\): (\\S+)`));
      return { name, parameters: declared(list), result: describe(result, true) };
    }),
  );
}

async function compile() {
  let binary;
  const flags =
    "--runtime stub --enable simd --uncheckedBehavior always --noAssert --use abort= --importMemory --debug";
  const { error, stderr } = await asc.main(
    ["kernels/index.ts", "--baseDir", root, "-o", "out.wasm", ...flags.split(" ")],
    {
      writeFile: (_, contents) => {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`The kernels do not compile.\n${stderr}`);
  const module = binaryen.readBinary(binary);
  const { MutableGlobals, SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt } = binaryen.Features;
  module.setFeatures(MutableGlobals | SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  // Names are kept for profiles.
  binaryen.setDebugInfo(true);
  // An engine swaps in its optimised code only at a call, so the body of a long loop has to stay a function.
  binaryen.setOneCallerInlineMaxSize(0);
  binaryen.setFlexibleInlineMaxSize(INLINED);
  module.optimize();
  return module.emitBinary();
}

/** In Binaryen's measure of size. */
const INLINED = 400;

export async function generate() {
  const all = signatures();
  const method = ({ name, parameters, result }) =>
    `  ${name}(${parameters.map(({ name, type }) => `${name}: ${type}`).join(", ")}): ${result.type};`;
  const row = ({ name, parameters, result }) =>
    `  ${name}: { takes: [${parameters.map(({ passing }) => passing).join(", ")}], gives: ${result.passing} },`;
  return `// Written by \`npm run build:kernels\` from kernels/. Do not edit.
import type { Address, Signature } from "./kernelTypes.ts";

export interface Kernels {
${all.map(method).join("\n")}
}

export const SIGNATURES: Record<keyof Kernels, Signature> = {
${all.map(row).join("\n")}
};

export const BINARY: string =
  "${Buffer.from(await compile()).toString("base64")}";
`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(GENERATED, await generate());
