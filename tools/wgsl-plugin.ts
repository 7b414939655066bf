// Links and reflects WGSL at build time, so that the app ships neither a linker nor a parser.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vite';
import { link } from 'wesl';
import type { ArrayInfo, StructInfo, TemplateInfo, TypeInfo } from 'wgsl_reflect';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import type { Layout, StructLayout } from '../src/gpu/layout.ts';
import { type Binding, GROUPS_PER_ROW, type Shader, WORKGROUP_SIZE } from '../src/gpu/shader.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const shaders = join(root, 'shaders');

// A kernel is a file with `fn each(index: u32)`. This entry point calls it once for every item of the list.
const ENTRY_POINT = `
struct Work { count: u32 }
var<uniform> work: Work;

@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = id.x + id.y * ${GROUPS_PER_ROW * WORKGROUP_SIZE}u;
  if (index < work.count) { each(index); }
}`;

function layoutOf(type: TypeInfo): Layout {
  if (type.isStruct) {
    const { name, size, members } = type as StructInfo;
    return { name, size, members: members.map((m) => ({ name: m.name, offset: m.offset, layout: layoutOf(m.type) })) };
  }
  if (type.isArray) {
    const { count, stride, format } = type as ArrayInfo;
    return { length: count, stride, element: layoutOf(format) };
  }
  const [, columns, rows, suffix] = type.name.match(/^(?:vec|mat(\d)x)(\d)([fui])$/) ?? [];
  if (rows) {
    const vector: Layout = { length: Number(rows), stride: 4, element: `${suffix}32` as Layout };
    return columns ? { length: Number(columns), stride: rows === '2' ? 8 : 16, element: vector } : vector;
  }
  if (type.name === 'atomic') return layoutOf((type as TemplateInfo).format as TypeInfo);
  if (/^[fui]32$/.test(type.name)) return type.name as Layout;
  throw new Error(`no host layout for the WGSL type ${type.name}`);
}

/** The code without its functions, some of which are valid WGSL that the reflector cannot parse. */
function declarationsOf(code: string): string {
  return code.replace(/^(@compute.*\n)?fn [\s\S]*?^\}/gm, '');
}

async function compile(file: string, watch: (file: string) => void): Promise<Shader> {
  const sources: Record<string, string> = {};
  for (const path of readdirSync(shaders, { recursive: true, encoding: 'utf8' })) {
    if (!path.endsWith('.wgsl')) continue;
    sources[path.replaceAll(sep, '/')] = readFileSync(join(shaders, path), 'utf8');
    watch(join(shaders, path));
  }
  const source = readFileSync(file, 'utf8');
  const isKernel = /^fn each\(/m.test(source);
  sources['entry.wgsl'] = isKernel ? source + ENTRY_POINT : source;
  const linked = await link({ weslSrc: sources, rootModuleName: 'entry.wgsl', debugWeslRoot: relative(root, file) });
  // The host binds by name, so the sources carry no binding numbers.
  let next = 0;
  const code = linked.dest.replace(/\bvar<(uniform|storage)/g, (start) => `@group(0) @binding(${next++}) ${start}`);
  const reflection = new WgslReflect(declarationsOf(code));
  const bindings: Binding[] = [
    ...reflection.uniforms.map(
      (v): Binding => ({ name: v.name, binding: v.binding, type: 'uniform', layout: layoutOf(v.type) }),
    ),
    ...reflection.storage.map(
      (v): Binding => ({
        name: v.name,
        binding: v.binding,
        type: v.access === 'read_write' ? 'storage' : 'read-only-storage',
      }),
    ),
  ];
  // Only structs that the host can share have a layout; one that holds a bool lives in registers.
  const shared = reflection.structs.filter(
    (struct) => struct.size > 0 && struct.members.every((m) => m.type.name !== 'bool'),
  );
  const structs = isKernel ? [] : shared.map((struct) => layoutOf(struct) as StructLayout);
  return {
    name: basename(file, '.wgsl'),
    code: isKernel ? code : '',
    bindings: isKernel ? bindings : [],
    structs: Object.fromEntries(structs.map((struct) => [struct.name, struct])),
  };
}

/** `import kernel from './x.wgsl'` gives a `Shader`: code and bindings for a kernel, struct layouts for a library. */
export function wgsl(): Plugin {
  return {
    name: 'sagitta-wgsl',
    async load(id) {
      if (!id.endsWith('.wgsl')) return null;
      return `export default ${JSON.stringify(await compile(id, (file) => this.addWatchFile(file)))};`;
    },
  };
}
