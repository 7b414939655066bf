// Most tracklets are accidents, or twins of another of the same particle, and following one costs ten times more than
// a look at its next layer. So each first looks for a fourth hit, and claims its hits with the score that this gives.
// Only those that score well, and that win enough of their claims, are followed.

// `fourth` is NONE where no hit was likelier than a hole.
struct Look { fourth: u32, score: f32 }

struct Settings { minEarlyScore: f32, minWins: u32 }

var<uniform> settings: Settings;
var<storage, read_write> looks: array<Look>;
// The number of tracklets picked, then for each hit the key of the best score that claims it, and then the picked.
var<storage, read_write> claims: array<atomic<u32>>;

fn claimOn(hit: u32) -> u32 {
  return hit + 1u;
}
