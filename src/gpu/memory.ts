import tally from '../../shaders/gpu/tally.wgsl';
import { Faults } from './faults.ts';
import type { Gpu } from './gpu.ts';
import { type Layout, packAll, sizeOf } from './layout.ts';
import { workgroupsFor } from './shader.ts';

export const TALLY = tally.structs.Tally;

/** `shaders/gpu/tally.wgsl`, as the host reads it. */
export interface Tally {
  count: number;
  needed: number;
}

/** More was asked for than one binding holds. */
export class TooLarge extends Error {}

/** GPU memory that only grows, and is allocated on first use. Growing loses its contents. */
export class Store {
  private allocated: GPUBuffer | undefined;
  size = 0;

  constructor(
    readonly label: string,
    private readonly allocate: (size: number) => GPUBuffer,
  ) {}

  reserve(bytes: number): this {
    // The floor leaves room for one item of any layout, which a binding needs even when its list is empty, and for a
    // full batch's beams, which are bound as a uniform of fixed size.
    const size = Math.max(2048, Math.ceil(bytes / 16) * 16);
    if (size > this.size) {
      this.release();
      this.size = size;
    }
    return this;
  }

  get buffer(): GPUBuffer {
    this.allocated ??= this.allocate(this.size);
    return this.allocated;
  }

  get isAllocated(): boolean {
    return !!this.allocated;
  }

  release(): void {
    this.allocated?.destroy();
    this.allocated = undefined;
  }
}

/** Items on the GPU, with a count that stays there too. */
export interface List {
  items: Store;
  tally: Store;
  layout: Layout;
  capacity: number;
}

/** Named stores. Asking for a name again gives the same memory, so a rerun allocates nothing. */
export class Memory {
  private readonly stores = new Map<string, Store>();
  /** Those whose allocation may yet turn out to have failed. */
  private unchecked: Store[] = [];
  readonly faults: Faults;

  private readonly device: GPUDevice;
  readonly workgroupSize: number;
  // Asked for once, as these are calls into native code.
  private readonly maxBytes: number;
  private readonly usage: GPUBufferUsageFlags;

  /** @param onFault is told when the contents can no longer be trusted. */
  constructor(
    { device, workgroupSize, adapterName }: Gpu,
    private readonly onFault?: () => void,
  ) {
    this.faults = new Faults(device, adapterName);
    this.device = device;
    this.workgroupSize = workgroupSize;
    const { STORAGE, UNIFORM, INDIRECT, COPY_SRC, COPY_DST } = GPUBufferUsage;
    this.usage = STORAGE | UNIFORM | INDIRECT | COPY_SRC | COPY_DST;
    this.maxBytes = device.limits.maxStorageBufferBindingSize;
  }

  get bytes(): number {
    return [...this.stores.values()].reduce((sum, store) => sum + store.size, 0);
  }

  /** The most items of this layout that one binding holds. */
  limit(layout: Layout): number {
    const fitting = Math.floor((this.maxBytes - 16) / sizeOf(layout));
    // Kernels pack the index of a hit, or of anything larger, into 23 bits.
    return sizeOf(layout) < 16 ? fitting : Math.min(fitting, 2 ** 23 - 1);
  }

  store(name: string, bytes: number, usage = this.usage): Store {
    if (bytes > this.maxBytes) throw new TooLarge(name);
    let store = this.stores.get(name);
    if (!store) {
      store = new Store(name, (size) => {
        this.unchecked.push(store as Store);
        return this.faults.watch(() => this.device.createBuffer({ label: name, size, usage }));
      });
      this.stores.set(name, store);
    }
    return store.reserve(bytes);
  }

  list(name: string, layout: Layout, capacity: number): List {
    const items = this.store(name, capacity * sizeOf(layout));
    return { items, tally: this.store(`${name} tally`, TALLY.size), layout, capacity };
  }

  /** A list with an item for each of `over`: another list, or a count that the host knows. */
  each(name: string, layout: Layout, over: List | number): List {
    if (typeof over !== 'number') return { ...over, items: this.store(name, over.capacity * sizeOf(layout)), layout };
    const list = this.list(name, layout, over);
    const counted = { count: over, needed: over, groups: [...workgroupsFor(over, this.workgroupSize), 1] };
    this.write(list.tally, packAll(TALLY, [counted]));
    return list;
  }

  /** A list filled from the host. */
  upload(name: string, layout: Layout, bytes: ArrayBuffer): List {
    const list = this.each(name, layout, bytes.byteLength / sizeOf(layout));
    if (bytes.byteLength) this.write(list.items, bytes);
    return list;
  }

  write(store: Store, bytes: ArrayBuffer): void {
    const write = (): void => void this.device.queue.writeBuffer(store.buffer, 0, bytes);
    if (store.isAllocated && !this.unchecked.includes(store)) write();
    else this.faults.watch(write);
  }

  /** Throws if WebGPU has refused anything since the last check. A buffer that failed is then not used again. */
  async check(): Promise<void> {
    const stores = this.unchecked.splice(0);
    const fault = await this.faults.take();
    if (!fault) return;
    for (const store of stores) store.release();
    this.onFault?.();
    throw fault;
  }

  release(): void {
    for (const store of this.stores.values()) store.release();
    this.stores.clear();
  }
}
