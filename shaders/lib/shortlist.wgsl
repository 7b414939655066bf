// The four best items seen so far, best first, in registers.
import package::lib::maths::HUGE;
import package::lib::products::NONE;

struct Shortlist { costs: vec4f, items: vec4u }

fn emptyShortlist() -> Shortlist {
  return Shortlist(vec4f(HUGE), vec4u(NONE));
}

// Ties go to the lower item, so the order of the offers does not matter.
fn offer(list: Shortlist, cost: f32, item: u32) -> Shortlist {
  let beats = (vec4f(cost) < list.costs) | ((vec4f(cost) == list.costs) & (vec4u(item) < list.items));
  let moves = vec4<bool>(false, beats.xyz);
  return Shortlist(
    select(list.costs, select(vec4f(cost), list.costs.xxyz, moves), beats),
    select(list.items, select(vec4u(item), list.items.xxyz, moves), beats),
  );
}

fn withoutFirst(list: Shortlist) -> Shortlist {
  return Shortlist(vec4f(list.costs.yzw, HUGE), vec4u(list.items.yzw, NONE));
}
