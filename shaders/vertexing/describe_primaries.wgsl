import package::lib::helix::momentumOf;
import package::lib::probe::{aboutCollision, aboutPrimary, atMost, note};
import package::lib::products::{NONE, PRIMARY, Vertex};
import package::vertexing::adaptive::{reachOf, trials};
import package::vertexing::beam_track::{beamTracks, firstTrackFrom, settings, trackChi2, trackCount};

// A badly measured curvature can give any pT at all, and must not decide which collision is the hardest.
const MAX_PT = 100.0;

var<storage> favourites: array<u32>;
var<storage, read_write> found: array<Vertex>;
var<storage, read_write> flags: array<u32>;

fn each(index: u32) {
  let trial = trials[index];
  let ndf = 2.0 * trial.weight - select(3.0, 0.0, settings.useBeamSpot != 0u);
  var vertex = Vertex(trial.position, PRIMARY, trial.covariance, vec3f(), 0, trial.chi2, ndf, 0u, 0.0, 0.0, 0.0, NONE, 0u);
  let reach = reachOf(settings.maxTrackSigmaZ);
  for (var i = firstTrackFrom(trial.position.z - reach); i < trackCount.count && beamTracks[i].z <= trial.position.z + reach; i++) {
    if (favourites[i] != index) { continue; }
    aboutPrimary(beamTracks[i].track);
    note(CUT_maxChi2, trackChi2(beamTracks[i], trial.position));
    let momentum = momentumOf(beamTracks[i].state);
    vertex.momentum += momentum;
    vertex.charge += i32(sign(beamTracks[i].state.qop));
    vertex.trackCount++;
    vertex.sumPt2 += min(dot(momentum.xy, momentum.xy), MAX_PT * MAX_PT);
  }
  found[index] = vertex;
  aboutCollision(trial.position.z, 0.1);
  let isStrong = trial.weight >= settings.minTracks && vertex.trackCount >= 2u;
  flags[index] = u32(isStrong && atMost(CUT_maxSigmaZ, sqrt(trial.covariance[2].z), settings.maxSigmaZ));
}
