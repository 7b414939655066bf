// For kernels whose threads each make any number of items. The host runs them twice: to count, then to store.
//
//   if (!beginEmit(index)) { return; }
//   ... if (emit()) { output[emitSlot()] = item; } ...
//   endEmit(index);

struct Emitting { storing: u32, capacity: u32 }

var<uniform> emitting: Emitting;
var<storage, read_write> emitOffsets: array<u32>;
var<private> emitted: u32;

// False when the thread has nothing to store, or no room for it.
fn beginEmit(index: u32) -> bool {
  if (emitting.storing == 0u) { return true; }
  emitted = emitOffsets[index];
  let end = emitOffsets[index + 1u];
  return emitted < end && end <= emitting.capacity;
}

// Counts one item. True when it is to be stored now.
fn emit() -> bool {
  emitted++;
  return emitting.storing != 0u;
}

fn emitSlot() -> u32 {
  return emitted - 1u;
}

fn endEmit(index: u32) {
  if (emitting.storing == 0u) { emitOffsets[index] = emitted; }
}
