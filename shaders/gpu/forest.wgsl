// Borůvka's rounds on edges sorted by weight (R. Lopes, I. Reid and P. Hobson, "Tree Contraction, Connected
// Components, Minimum Spanning Trees: a GPU Path to Vertex Fitting", 2014). An edge's place in the list is its
// priority, so there are no ties, and the forest is the one that Kruskal's algorithm gives.
struct Edge { a: u32, b: u32, weight: f32 }

var<storage> edges: array<Edge>;
// For each node, the root of its component as the round began.
var<storage, read_write> roots: array<u32>;
// For each root, the first edge that leaves its component.
var<storage, read_write> lightest: array<atomic<u32>>;
var<storage, read_write> parents: array<atomic<u32>>;
