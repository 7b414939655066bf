// Links and reflects WGSL at build time, so that the app ships neither a linker nor a parser.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vite';
import { link } from 'wesl';
import type { ArrayInfo, StructInfo, TemplateInfo, TypeInfo } from 'wgsl_reflect';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import type { Layout, StructLayout } from '../src/gpu/layout.ts';
import { type Binding, GROUPS_PER_ROW, type Shader, TEAM } from '../src/gpu/shader.ts';

const shaders = fileURLToPath(new URL('../shaders', import.meta.url));

const CACHE = join(shaders, '../node_modules/.cache/sagitta-wgsl');
const LINKER = ['tools/wgsl-plugin.ts', 'node_modules/wesl/package.json', 'node_modules/wgsl_reflect/package.json'].map(
  (path) => readFileSync(join(shaders, '..', path), 'utf8'),
);

// A kernel is a file with `fn each(index: u32)`. This entry point calls it once for every item of the list.
const ENTRY_POINT = `
struct Work { count: u32 }
var<uniform> work: Work;

override workgroupSize: u32;

@compute @workgroup_size(workgroupSize)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = id.x + id.y * ${GROUPS_PER_ROW}u * workgroupSize;
  package::lib::probe::beginThread(index);
  if (index < work.count) { each(index); }
}`;

// One that imports `gpu::team` is a single workgroup, all of whose threads must reach its barriers.
const TEAM_ENTRY_POINT = ENTRY_POINT.replace('@workgroup_size(workgroupSize)', `@workgroup_size(${TEAM})`).replace(
  'if (index < work.count) { each(index); }',
  'each(index);',
);

/** A kernel that reads `beam` starts with the first event's. Only linking shows whether it does. */
function withBeam(sources: Record<string, string>): Record<string, string> {
  const start = '  package::lib::probe::beginThread(index);';
  return {
    ...sources,
    'entry.wgsl': sources['entry.wgsl'].replace(start, '$&\n  package::lib::beam::takeBeamOf(0u);'),
  };
}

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

/** The reflector cannot parse some valid function bodies, and needs each struct declared before it is used. */
function declarationsOf(code: string): string {
  const structs = new Map([...code.matchAll(/\bstruct (\w+) \{[^}]*\}/g)].map(([text, name]) => [name, text]));
  const ordered = new Set<string>();
  const add = (text: string): void => {
    for (const word of text.slice(text.indexOf('{')).match(/\w+/g) ?? [])
      if (structs.has(word)) add(structs.get(word) as string);
    ordered.add(text);
  };
  structs.forEach(add);
  return [...(code.match(/^const [^;]*;/gm) ?? []), ...ordered, ...(code.match(/^@group[^;]*;/gm) ?? [])].join('\n');
}

function bindingsOf({ uniforms, storage }: WgslReflect, declared: Set<string>): Binding[] {
  // The linker numbers a global whose name some function also gives to a local.
  const nameOf = ({ name }: { name: string }): string => (declared.has(name) ? name : name.replace(/\d+$/, ''));
  return [
    ...uniforms.map(
      (v): Binding => ({ name: nameOf(v), binding: v.binding, type: 'uniform', layout: layoutOf(v.type) }),
    ),
    ...storage.map(
      (v): Binding => ({
        name: nameOf(v),
        binding: v.binding,
        type: v.access === 'read_write' ? 'storage' : 'read-only-storage',
      }),
    ),
  ];
}

/** Only structs that the host can share have a layout; one that holds a bool lives in registers. */
function structsOf({ structs }: WgslReflect): Record<string, StructLayout> {
  const shared = structs.filter((struct) => struct.size > 0 && struct.members.every((m) => m.type.name !== 'bool'));
  return Object.fromEntries(shared.map((struct) => [struct.name, layoutOf(struct) as StructLayout]));
}

async function linkEntry(sources: Record<string, string>, probing: boolean): Promise<{ code: string; cuts: string[] }> {
  // The linker knows no `CUT_name`, so each goes through it as a marked number and comes out as an index into `cuts`.
  const named: string[] = [];
  const marked = Object.entries(sources).map(([path, text]) => [
    path,
    text.replace(/\(CUT_(\w+),/g, (_, name) => `(0xc07${named.push(name) + 1000}u,`),
  ]);
  const linked = await link({
    weslSrc: Object.fromEntries(marked),
    rootModuleName: 'entry.wgsl',
    conditions: { probing },
  });
  const cuts: string[] = [];
  let binding = 0;
  const code = linked.dest
    .replace(/\s*\/\/.*/g, '')
    .replace(/\(0xc07(\d{4})u,/g, (_, mark) => {
      const name = named[Number(mark) - 1001];
      return `(${cuts.includes(name) ? cuts.indexOf(name) : cuts.push(name) - 1}u,`;
    })
    // The host binds by name, so the sources carry no binding numbers.
    .replace(/\bvar<(uniform|storage)/g, (start) => `@group(0) @binding(${binding++}) ${start}`);
  return { code, cuts };
}

/** A file's text as `entry.wgsl`, and that of every module that it reaches. */
function sourcesOf(entry: string, watch?: (file: string) => void): Record<string, string> {
  const sources: Record<string, string> = { 'entry.wgsl': entry };
  const visit = (text: string): void => {
    for (const [, reference] of text.matchAll(/package::([\w:]+)/g)) {
      const path = reference
        .split('::')
        .map((_, i, parts) => `${parts.slice(0, i + 1).join('/')}.wgsl`)
        .findLast((module) => existsSync(join(shaders, module)));
      if (!path || path in sources) continue;
      sources[path] = readFileSync(join(shaders, path), 'utf8');
      watch?.(join(shaders, path));
      visit(sources[path]);
    }
  };
  visit(entry);
  return sources;
}

/** Linking takes most of a build and of a test file's start, so each result is kept under a hash of all that made it. */
export async function compile(file: string, watch?: (file: string) => void): Promise<Shader> {
  const [name, source] = [basename(file, '.wgsl'), readFileSync(file, 'utf8')];
  const isKernel = /^fn each\(/m.test(source);
  const entryPoint = source.includes('package::gpu::team::') ? TEAM_ENTRY_POINT : ENTRY_POINT;
  const sources = sourcesOf(isKernel ? source + entryPoint : source, watch);
  const kept = join(
    CACHE,
    createHash('sha1')
      .update(JSON.stringify([name, sources, LINKER]))
      .digest('hex'),
  );
  if (existsSync(kept)) return JSON.parse(readFileSync(kept, 'utf8'));
  const shader = await linkShader(name, sources, isKernel);
  mkdirSync(CACHE, { recursive: true });
  // Another process may be reading it.
  const draft = `${kept}.${randomUUID()}`;
  writeFileSync(draft, JSON.stringify(shader));
  renameSync(draft, kept);
  return shader;
}

async function linkShader(name: string, sources: Record<string, string>, isKernel: boolean): Promise<Shader> {
  const declared = new Set(Object.values(sources).flatMap((text) => text.match(/(?<=\bvar<[\w, ]+> )\w+/g) ?? []));
  const build = async (probing: boolean): Promise<Shader> => {
    const plain = await linkEntry(sources, probing);
    const { code, cuts } =
      /\bvar<private> beam\d*:/.test(plain.code) && isKernel ? await linkEntry(withBeam(sources), probing) : plain;
    const reflection = new WgslReflect(declarationsOf(code));
    if (!isKernel) return { name, code: '', bindings: [], structs: structsOf(reflection), cuts: [] };
    return { name, code, bindings: bindingsOf(reflection, declared), structs: {}, cuts };
  };
  const shader = await build(!isKernel);
  // A kernel may note its cuts only under `@if(probing)`, and then has none until it is linked so.
  const mayNote =
    shader.cuts.length || Object.values(sources).some((text) => /@if\(probing\) \{\s+note\w*\(CUT_/.test(text));
  const probing = isKernel && mayNote ? await build(true) : undefined;
  return probing?.cuts.length ? { ...shader, probing } : shader;
}

const PART = '\0wgsl-part:';
/** Shorter declarations are cheaper to repeat than to name. */
const MIN_SHARED = 60;

/**
 * `import kernel from './x.wgsl'` gives a `Shader`: code and bindings for a kernel, struct layouts for a library.
 * Linking copies each library function into every kernel that calls it. In the app, each is a module that they share.
 */
export function wgsl(): Plugin {
  const parts = new Map<string, string>();
  return {
    name: 'sagitta-wgsl',
    resolveId: (id) => (id.startsWith(PART) ? id : null),
    async load(id, options) {
      if (id.startsWith(PART)) return `export default ${parts.get(id)};`;
      if (!id.endsWith('.wgsl')) return null;
      const shader = await compile(id, (file) => this.addWatchFile(file));
      if (options?.ssr || this.environment.mode !== 'build') return `export default ${JSON.stringify(shader)};`;
      const imports = new Set<string>();
      const shared = (value: unknown): string => {
        const json = JSON.stringify(value);
        if (json.length < MIN_SHARED) return json;
        const name = `p${createHash('sha1').update(json).digest('hex').slice(0, 12)}`;
        parts.set(PART + name, json);
        imports.add(`import ${name} from ${JSON.stringify(PART + name)};`);
        return name;
      };
      const written = ({ code, bindings, probing, ...rest }: Shader): string => {
        const declarations = code
          .split(/\n+(?=fn |struct |const |var|@group|@compute)/)
          .map((text) => shared(text.replace(/\s*([{}(),;:])\s*/g, '$1').replace(/\n\s+/g, '\n')));
        const bound = bindings.map(
          ({ name, binding, type, layout }) =>
            `{name:"${name}",binding:${binding},type:"${type}"${layout ? `,layout:${shared(layout)}` : ''}}`,
        );
        const plain = JSON.stringify(rest).slice(1, -1);
        return `{${plain},code:[${declarations}].join("\\n"),bindings:[${bound}]${probing ? `,probing:${written(probing)}` : ''}}`;
      };
      const body = written(shader);
      return `${[...imports].join('\n')}\nexport default ${body};`;
    },
  };
}
