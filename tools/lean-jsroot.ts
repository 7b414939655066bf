// Fits jsroot's reading modules for a bundle that loads nothing from elsewhere. Its version is pinned for this.
import type { Plugin } from 'vite';

/** By module, the texts to replace. */
const CHANGES: Record<string, [string, string][]> = {
  io: [
    // Its own unpacking checks no sums and no sizes, and reads only the first 64 kB of an LZMA block.
    [
      'async function R__unzip(',
      'let R__unzip; export function setUnzip(unzip) { R__unzip = unzip; }\nexport { LZ4_uncompress, TDirectory };\nasync function unused(',
    ],
    // A damaged count is refused before its array is made.
    ['readFastArray(n, array_type) {', "$& if (n > this.arr.byteLength) throw new Error('an array is too long');"],
    [
      'if (handle.minus1)',
      `if (ndim > 5 || Array.from(maxindx).slice(0, ndim).reduce((all, n) => all * (n || 1), 1) > this.arr.byteLength)
        throw new Error('an array is too long'); $&`,
    ],
    ['list.arr = new Array(nobjects);', "if (nobjects > buf.remain()) throw new Error('a list is too long'); $&"],
    ["console.error('Fail extract streamer infos', err);", 'throw err;'],
  ],
  rntuple: [
    // A damaged list may name the same record for ever.
    [
      'seek(position) {',
      "$& if ((this.seeks = (this.seeks ?? 0) + 1) > this.byteLength) throw new Error('a list has no end');",
    ],
    ["console.error('Error during readHeaderFooter execution:', err);", 'throw err;'],
  ],
};

/** It would print into the command's output, and can open a URL. */
const HIDDEN = 'const console = { log() {}, warn() {}, error() {} }, XMLHttpRequest = undefined, fetch = undefined;';

export function leanJsroot(): Plugin {
  return {
    name: 'sagitta-lean-jsroot',
    enforce: 'pre',
    transform: {
      filter: { id: /node_modules.jsroot.modules.\w+\.mjs/ },
      handler(source, id) {
        const name = /(\w+)\.mjs/.exec(id)?.[1] ?? '';
        let code = source;
        for (const [from, to] of CHANGES[name] ?? []) {
          if (!code.includes(from)) this.error(`jsroot's ${name}.mjs no longer has: ${from}`);
          code = code.replaceAll(from, to);
        }
        // Its imports on demand are of scripts, of Node's files and of the network.
        return { code: HIDDEN + code.replaceAll(/\bimport\(/g, 'Promise.reject('), map: null };
      },
    },
  };
}
