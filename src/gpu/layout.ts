// Moves values between JavaScript and GPU memory, by layouts reflected from WGSL.

export type Layout = 'f32' | 'u32' | 'i32' | ArrayLayout | StructLayout;

/** Arrays, vectors and matrices alike. */
export interface ArrayLayout {
  length: number;
  stride: number;
  element: Layout;
}

export interface Member {
  name: string;
  offset: number;
  layout: Layout;
}

export interface StructLayout {
  name: string;
  size: number;
  members: Member[];
}

/** An absent index, as in `shaders/lib/products.wgsl`. */
export const NONE = 0xffffffff;

export function sizeOf(layout: Layout): number {
  if (typeof layout === 'string') return 4;
  return 'members' in layout ? layout.size : layout.length * layout.stride;
}

export function memberOf(layout: Layout, name: string): Member {
  const member = typeof layout === 'object' && 'members' in layout && layout.members.find((m) => m.name === name);
  if (!member) throw new Error(`the layout has no member ${name}`);
  return member;
}

/** Writes `value` at `offset`. Every struct member must be given; an array may be short. */
export function pack(view: DataView, offset: number, layout: Layout, value: unknown): void {
  if (layout === 'f32') view.setFloat32(offset, Number(value), true);
  else if (typeof layout === 'string') view.setUint32(offset, Number(value), true);
  else if ('members' in layout) {
    for (const member of layout.members) {
      const part = (value as Record<string, unknown>)[member.name];
      if (part === undefined) throw new Error(`no value for ${layout.name}.${member.name}`);
      pack(view, offset + member.offset, member.layout, part);
    }
  } else {
    const items = value as ArrayLike<unknown>;
    if (items.length > layout.length) throw new Error(`${items.length} values for an array of ${layout.length}`);
    for (let i = 0; i < items.length; i++) pack(view, offset + i * layout.stride, layout.element, items[i]);
  }
}

function unpack(view: DataView, offset: number, layout: Layout): unknown {
  if (layout === 'f32') return view.getFloat32(offset, true);
  if (layout === 'u32') return view.getUint32(offset, true);
  if (layout === 'i32') return view.getInt32(offset, true);
  if ('members' in layout) {
    const value: Record<string, unknown> = {};
    for (const member of layout.members) value[member.name] = unpack(view, offset + member.offset, member.layout);
    return value;
  }
  const items: unknown[] = [];
  for (let i = 0; i < layout.length; i++) items.push(unpack(view, offset + i * layout.stride, layout.element));
  return items;
}

export function packAll(layout: Layout, items: ArrayLike<unknown>): ArrayBuffer {
  const stride = sizeOf(layout);
  const view = new DataView(new ArrayBuffer(stride * items.length));
  pack(view, 0, { length: items.length, stride, element: layout }, items);
  return view.buffer;
}

export function unpackAll<Item>(layout: Layout, bytes: ArrayBuffer): Item[] {
  const stride = sizeOf(layout);
  return unpack(new DataView(bytes), 0, { length: bytes.byteLength / stride, stride, element: layout }) as Item[];
}
