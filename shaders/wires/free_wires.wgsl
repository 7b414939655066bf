import package::gpu::emit::{beginEmit, emit, emitSlot, endEmit};
import package::lib::products::Hit;
import package::wires::turn::FreeWire;
import package::wires::wire::{driftOf, wireAt, wireOf};

var<storage> hits: array<Hit>;
var<storage, read_write> wires: array<FreeWire>;

fn each(hit: u32) {
  if (!beginEmit(hit)) { return; }
  let wire = wireOf(hits[hit]);
  if (emit()) { wires[emitSlot()] = FreeWire(wireAt(hits[hit].position, wire, 0.0), wire.xy / wire.z, driftOf(hit), hit); }
  endEmit(hit);
}
