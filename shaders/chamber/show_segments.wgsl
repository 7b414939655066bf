import package::chamber::products::{SHOWN_HITS, Segment, Stretch, hitOfTag, shownAt};
import package::lib::products::NONE;

var<storage> segments: array<Segment>;
var<storage> tags: array<u32>;
var<storage, read_write> shown: array<Stretch>;

fn each(index: u32) {
  let segment = segments[index];
  shown[index].clusters = segment.count;
  for (var i = 0u; i < SHOWN_HITS; i++) {
    shown[index].hits[i] = select(NONE, hitOfTag(tags[segment.first + shownAt(min(i, segment.count - 1u), SHOWN_HITS, segment.count)]), i < segment.count);
  }
}
