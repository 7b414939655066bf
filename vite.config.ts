import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';
import { wgsl } from './tools/wgsl-plugin.ts';

// `vite build` makes the app, and `vite build --ssr` the command.
export default defineConfig(({ isSsrBuild }) => ({
  base: './',
  plugins: [wgsl(), react()],
  worker: { format: 'es', plugins: () => [wgsl()] },
  build: isSsrBuild
    ? { outDir: 'dist/cli', copyPublicDir: false, rolldownOptions: { input: 'src/cli/main.ts' } }
    : { outDir: 'dist/app', chunkSizeWarningLimit: 2000 },
  test: { include: ['test/**/*.test.ts'], testTimeout: 180_000, hookTimeout: 180_000, fileParallelism: false },
}));
