import package::seeding::vote_z::VOTE;

var<storage> votes: array<u32>;
var<storage, read_write> bins: array<f32>;

fn each(bin: u32) {
  bins[bin] = f32(votes[bin]) / VOTE;
}
