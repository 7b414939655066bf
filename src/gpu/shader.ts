import type { Layout, StructLayout } from './layout.ts';

/** WebGPU allows 65,535 workgroups a dimension, so long lists are dispatched in rows. */
export const GROUPS_PER_ROW = 32768;

/** The threads of a kernel that uses `shaders/gpu/team.wgsl`. */
export const TEAM = 256;

export interface Binding {
  name: string;
  binding: number;
  type: GPUBufferBindingType;
  /** For uniforms, which the host fills by member name. */
  layout?: Layout;
}

/** What importing a `.wgsl` file gives; see `tools/wgsl-plugin.ts`. */
export interface Shader<Takes = never, Structs = Record<string, StructLayout>> {
  name: string;
  code: string;
  bindings: Binding[];
  structs: Structs;
  /** The cuts whose values the kernel notes, and the kernel that then records them; see `shaders/lib/probe.wgsl`. */
  cuts: string[];
  probing?: Shader;
  /** Never set: it carries the type of the kernel's bindings. */
  takes?: (bindings: Takes) => void;
}

/** What a kernel binds, by WGSL variable name. Of a union of kernels, what any of them binds. */
export type BindingsOf<Kernel> = [Kernel] extends [Shader<infer Takes>] ? Takes : never;

export function workgroupsFor(count: number, workgroupSize: number): [number, number] {
  const groups = Math.ceil(count / workgroupSize);
  return [Math.min(groups, GROUPS_PER_ROW), Math.ceil(groups / GROUPS_PER_ROW)];
}
