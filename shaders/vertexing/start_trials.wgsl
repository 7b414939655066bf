import package::lib::beam::beam;
import package::lib::peaks::peaks;
import package::vertexing::adaptive::Trial;

var<storage, read_write> refitted: array<Trial>;

fn each(index: u32) {
  refitted[index] = Trial(vec3f(beam.position.xy, peaks[index].z), max(peaks[index].height, 1.0), mat3x3f(), 0.0, peaks[index].z, peaks[index].event);
}
