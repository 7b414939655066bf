// three's WebGPURenderer, put together from its parts, so that WebGL is fetched only where there is no WebGPU.
import { Renderer, WebGPUBackend } from 'three/webgpu';

export async function createRenderer(canvas: HTMLCanvasElement, device?: GPUDevice): Promise<Renderer> {
  const options = { canvas, device, antialias: false, alpha: false, depth: false };
  const Backend = device ? WebGPUBackend : (await import('three/src/renderers/webgl-fallback/WebGLBackend.js')).default;
  return new Renderer(new Backend(options), options).init();
}
