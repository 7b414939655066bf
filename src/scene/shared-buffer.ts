// The one place that uses three's internals, which is why its version is pinned. The browser tests fail if this breaks,
// since the canvas then shows no tracks.
import { type Renderer, StorageBufferAttribute } from 'three/webgpu';

/** An attribute whose memory is a buffer that our own kernels fill, on the renderer's device. */
export function attributeOver(renderer: Renderer, buffer: GPUBuffer): StorageBufferAttribute {
  const attribute = new StorageBufferAttribute(new Uint32Array(4), 4);
  (renderer.backend as unknown as { get(key: object): { buffer?: GPUBuffer } }).get(attribute).buffer = buffer;
  return attribute;
}
