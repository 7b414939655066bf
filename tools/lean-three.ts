// Builds three from its sources, which can be shaken, and leaves out what @react-three/fiber would bring in unused.
// Whole, it would take two thirds of what the first visit may fetch.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import type { Plugin } from 'vite';

const SOURCES = dirname(createRequire(import.meta.url).resolve('three/src/Three.js'));
const FOR_FIBER = '\0three-for-fiber';
const ENTRIES: Record<string, string> = {
  three: 'Three.Core.js',
  'three/webgpu': 'Three.WebGPU.js',
  'three/tsl': 'nodes/TSL.js',
};
/** Fiber keeps every export as a possible JSX element. These are our one element, and what it uses itself. */
const USED = `Mesh ACESFilmicToneMapping BasicShadowMap Clock Color ColorManagement Layers LinearSRGBColorSpace
  NoToneMapping OrthographicCamera PCFShadowMap PCFSoftShadowMap PerspectiveCamera RGBAFormat Raycaster SRGBColorSpace
  Scene UnsignedByteType VSMShadowMap Vector2 Vector3`.split(/\s+/);
const UNUSED = ['WebGLRenderer', 'ShaderMaterial'];
/** What the renderer imports and this app never turns on: headsets, animated meshes, blur and the timing of frames. */
const LEFT_OUT: Record<string, string> = {
  'XRManager.js':
    'export default class extends EventTarget { enabled = false; isPresenting = false; getEnvironmentBlendMode() {} }',
  'Morph.js': 'export function morphColor() {} export function morphReference() {}',
  'Skinning.js': 'export function skinning() {}',
  'PMREMNode.js': 'export default class {} export function pmremTexture() {}',
  'WebGPUTimestampQueryPool.js': 'export default class {}',
};

export function leanThree(): Plugin {
  return {
    name: 'sagitta-lean-three',
    apply: 'build',
    enforce: 'pre',
    resolveId(id, importer) {
      if (id === 'three' && importer?.includes('@react-three')) return FOR_FIBER;
      return Object.hasOwn(ENTRIES, id) ? join(SOURCES, ENTRIES[id]) : null;
    },
    load(id) {
      if (id === FOR_FIBER)
        return [`export { ${USED} } from 'three';`, ...UNUSED.map((name) => `export class ${name} {}`)].join('\n');
      if (!join(id).startsWith(SOURCES)) return null;
      const code = LEFT_OUT[basename(id)] ?? readFileSync(id, 'utf8');
      // Some modules add methods to every node, such as `.mul`, and are needed though nothing is imported from them.
      return { code, moduleSideEffects: id.endsWith('TSLBase.js') || /addMethodChaining|Node\.prototype/.test(code) };
    },
  };
}
