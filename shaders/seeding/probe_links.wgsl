import package::lib::products::{Hit, Link};
import package::seeding::link_cuts::passesLinkCuts;

var<storage> hits: array<Hit>;
var<storage> subjects: array<Link>;

fn each(index: u32) {
  _ = passesLinkCuts(hits[subjects[index].hits[0]].position, hits[subjects[index].hits[1]].position);
}
