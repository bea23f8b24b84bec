import { checkLimit } from "../../base/limits.ts";
import { withoutGzip } from "../bytes/archives.ts";
import { concatBytes } from "../bytes/lists.ts";
import { countLines, Scanner, type SourceText } from "../bytes/scanner.ts";
import { decodeText, plainText } from "../bytes/text.ts";
import { childrenOf, nextTag, unescapeXml } from "../bytes/xml.ts";
import type { Companions, NamedBytes } from "../contents.ts";
import { baseName, beside } from "../fileNames.ts";

/** No real model nests its files deeper, so more is a loop. */
const DEEPEST = 8;

/** Where each section that may name another file begins. A large mesh is not parsed just to find none. */
function namesOtherFiles(bytes: Uint8Array): boolean {
  for (let at = bytes.indexOf(60); at >= 0; at = bytes.indexOf(60, at + 1)) {
    const isCapital = bytes[at + 1] >= 65 && bytes[at + 1] <= 90;
    if (isCapital && /^<(Include\b|\w+\s[^>]*\bfrom\s*=)/.test(decodeText(bytes, at, Math.min(at + 200, bytes.length))))
      return true;
  }
  return false;
}

/** The model as one text: `<Include>` gives way to all sections of its file, and `from` to the section of that name. */
export function spliceSections(model: NamedBytes, companions: Companions): SourceText[] {
  if (!namesOtherFiles(model.bytes)) return [model];
  const chunks: Uint8Array[] = [];
  const origins: NonNullable<SourceText["origins"]> = [];
  let size = 0;
  const splice = (file: NamedBytes, depth: number, wanted?: string): void => {
    const scanner: Scanner = new Scanner(file);
    const copy = (start: number, end: number): void => {
      origins.push({ at: size, name: file.name, line: 1 + countLines(file.bytes, 0, start) });
      chunks.push(file.bytes.subarray(start, end));
      size += end - start;
      checkLimit(model.name, size, "byte");
    };
    const sections = Array.from(childrenOf(scanner, nextTag(scanner)), (tag) => ({ tag, text: scanner.at }));
    const end = scanner.start;
    if (!depth) copy(0, sections[0]?.tag.start ?? end);
    for (const [i, { tag, text }] of sections.entries()) {
      if ((wanted && tag.name !== wanted) || (depth && tag.name === "Module")) continue;
      const inner = (): string => unescapeXml(decodeText(file.bytes, text, file.bytes.indexOf(60, text)).trim());
      const path = (tag.name === "Include" ? inner() : tag.attributes.from)?.replaceAll("\\", "/");
      if (!path) {
        copy(tag.start, sections[i + 1]?.tag.start ?? end);
        continue;
      }
      scanner.start = tag.start;
      if (depth === DEEPEST) scanner.fail("Its includes form a loop.", "Remove one of them.");
      const [found] = [beside(depth ? file.name : "", path), path, baseName(path)].flatMap((name) => {
        const bytes = companions(name);
        return bytes ? [{ name, bytes: plainText(withoutGzip({ name, bytes }).bytes) }] : [];
      });
      if (!found)
        scanner.fail(`It includes "${path}", which is missing.`, "Put that file beside it, or drop both together.");
      splice(found, depth + 1, tag.name === "Include" ? wanted : tag.name);
    }
    if (!depth) copy(end, file.bytes.length);
  };
  splice(model, 0);
  return [{ name: model.name, bytes: concatBytes(chunks), origins }];
}
