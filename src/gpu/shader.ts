import type { Layout, StructLayout } from './layout.ts';

export const WORKGROUP_SIZE = 64;
/** WebGPU allows 65,535 workgroups a dimension, so long lists are dispatched in rows. */
export const GROUPS_PER_ROW = 32768;

export interface Binding {
  name: string;
  binding: number;
  type: GPUBufferBindingType;
  /** For uniforms, which the host fills by member name. */
  layout?: Layout;
}

/** What importing a `.wgsl` file gives; see `tools/wgsl-plugin.ts`. */
export interface Shader {
  name: string;
  code: string;
  bindings: Binding[];
  structs: Record<string, StructLayout>;
  /** The cuts whose values the kernel notes, and the kernel that then records them; see `shaders/lib/probe.wgsl`. */
  cuts: string[];
  probing?: Shader;
}

export function workgroupsFor(count: number): [number, number] {
  const groups = Math.ceil(count / WORKGROUP_SIZE);
  return [Math.min(groups, GROUPS_PER_ROW), Math.ceil(groups / GROUPS_PER_ROW)];
}
