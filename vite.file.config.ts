// The whole studio as one page, which runs from a disk. It is built after the site, which offers it as a download.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vite";
import { fewerThreeTags } from "./vite.config.ts";

const NAME = "atlasmorph.html";

const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** Only this script, its kernels and this style sheet may run, and nothing may be fetched. A worker made from a blob inherits that. */
function policyFor(script: string, style: string): string {
  return [
    "default-src 'none'",
    `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
    `style-src ${hashOf(style)}`,
    "worker-src blob:",
    "img-src data:",
    "font-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

/** The worker's code travels as a string. It is a classic script, since Chrome starts no module worker from a disk. */
function inlineWorker(): Plugin {
  return {
    name: "inline-worker",
    enforce: "pre",
    load(id) {
      if (!id.endsWith("/startWorker.ts")) return null;
      return 'export { default } from "/workers/startInlineWorker.ts";';
    },
  };
}

/** Writes the page, with the script, the style sheet and the licences inside it, in place of the bundle. */
function onePage(): Plugin {
  return {
    name: "one-page",
    // Vite rewrites dynamic imports in this same hook, after any plugin that does not ask to be last.
    generateBundle: {
      order: "post",
      handler({ dir = "" }, bundle) {
        const take = (ending: string): string => {
          const name = Object.keys(bundle).find((name) => name.endsWith(ending)) as string;
          const file = bundle[name];
          delete bundle[name];
          return file.type === "chunk" ? file.code : Buffer.from(file.source).toString();
        };
        // An HTML parser would end the script at these, wherever they stand.
        const script = take(".js").replace(/<(?=\/?script|!--)/gi, "\\x3C");
        const style = take(".css");
        const shell = take(".html").replace(/\s*<(script.*<\/script|link rel="(stylesheet|manifest)"[^>]*)>/g, "");
        const left = Object.keys(bundle);
        if (left.length) this.error(`${NAME} would lack ${left.join(", ")}.`);

        const icon = readFileSync(resolve(this.environment.config.root, "public/icon.svg"), "base64");
        const licenses = readFileSync(resolve(dir, "studio/licenses.md"), "utf8").replaceAll("<", "&lt;");
        const policy = `<meta http-equiv="Content-Security-Policy" content="${policyFor(script, style)}" />`;
        const withIcon = shell.replace(/[./]*icon\.svg/, `data:image/svg+xml;base64,${icon}`);
        const [head, body] = withIcon.replace(/<meta charset[^>]*>/, `$&${policy}`).split("</head>");
        const end = `<template id="licenses">\n${licenses}</template>\n<script type="module">${script}</script></body>`;
        const source = `${head}<style>${style}</style></head>${body.replace("</body>", () => end)}`;
        for (const fileName of [NAME, `studio/${NAME}`]) this.emitFile({ type: "asset", fileName, source });
      },
    },
  };
}

export default defineConfig({
  mode: "file",
  publicDir: false,
  plugins: [react(), fewerThreeTags(), inlineWorker(), onePage()],
  worker: { format: "iife", rolldownOptions: { output: { codeSplitting: false } } },
  build: {
    outDir: "dist",
    emptyOutDir: false,
    assetsInlineLimit: () => true,
    chunkSizeWarningLimit: Number.POSITIVE_INFINITY,
    reportCompressedSize: false,
    cssCodeSplit: false,
    modulePreload: false,
    rolldownOptions: { output: { codeSplitting: false } },
  },
});
