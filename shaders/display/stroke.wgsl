// Everything on screen is strokes. One whose ends coincide is a marker, and one with no colour is not drawn.
struct Stroke {
  a: vec3f,
  // Red in the low byte, then green, blue and opacity.
  colour: u32,
  b: vec3f,
  // The width in quarter pixels in the top byte, and below it which of the layer's objects the stroke belongs to.
  tag: u32,
}

// How to draw one track or vertex. The host chooses these, and the kernels take the shapes from the products.
struct Style {
  // Where a track starts, if `hasStart`; and where a vertex's flight line does.
  start: vec3f,
  hasStart: u32,
  item: u32,
  colour: u32,
  tag: u32,
  firstStroke: u32,
  strokes: u32,
}

var<storage, read_write> strokes: array<Stroke>;
