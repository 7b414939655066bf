import package::gpu::auction::{bidders, prices};
import package::lib::products::NONE;

fn each(index: u32) {
  if (bidders[index].item != NONE) { atomicMax(&prices[bidders[index].item], bidders[index].bid); }
}
