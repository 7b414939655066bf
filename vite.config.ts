import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';
import manifest from './package.json' with { type: 'json' };
import { leanJsroot } from './tools/lean-jsroot.ts';
import { leanThree } from './tools/lean-three.ts';
import { offline } from './tools/offline.ts';
import { quietDawn } from './tools/quiet-dawn.ts';
import { wgsl } from './tools/wgsl-plugin.ts';

// Linking the shaders takes a third of the build, which is as it should be.
const checks = { bundlerTimings: false };

// Few large files compress better than many small ones.
const groups = [
  { name: 'engine', tags: ['$initial' as const] },
  { name: 'panels', test: /src.ui.App\.tsx/ },
  { name: 'three', test: /three.src.(?!renderers.webgl-fallback)/ },
  { name: 'kernels', test: /wgsl-part/, minShareCount: 2 },
];

// `vite build` makes the app, and `vite build --ssr` the command and the library.
export default defineConfig(({ isSsrBuild }) => ({
  base: './',
  plugins: [wgsl(), react(), leanThree(), leanJsroot(), offline(), quietDawn()],
  // Only the packages in `dependencies` are installed with the command; the rest are bundled into it.
  ssr: isSsrBuild ? { noExternal: true, external: Object.keys(manifest.dependencies) } : undefined,
  optimizeDeps: { exclude: ['jsroot'] },
  worker: { format: 'es', plugins: () => [leanJsroot()], rolldownOptions: { checks } },
  build: isSsrBuild
    ? {
        outDir: 'dist/cli',
        copyPublicDir: false,
        rolldownOptions: { input: ['src/cli/main.ts', 'src/cli/library.ts'], checks },
      }
    : {
        outDir: 'dist/app',
        chunkSizeWarningLimit: 1000,
        rolldownOptions: { checks, output: { codeSplitting: { groups } } },
      },
  test: {
    include: ['test/**/*.test.ts'],
    env: { SAGITTA_LIMITS: 'default' },
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    server: { deps: { inline: ['jsroot'] } },
  },
}));
