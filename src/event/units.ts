// Lengths are in mm, momenta and masses in GeV, fields in tesla and angles in radians. Readers convert at the door.

export type Vector = [number, number, number];

export const MILLIMETRES_PER = { mm: 1, cm: 10, m: 1000 };
export type LengthUnit = keyof typeof MILLIMETRES_PER;

/** Curvature in 1/mm of a unit charge with pT = 1 GeV in 1 T. */
export const CURVATURE_PER_TESLA = 2.99792458e-4;

/** In mm/ns. */
export const LIGHT_SPEED = 299.792458;

export const MASS = {
  muon: 0.1056583755,
  pion: 0.13957039,
  kaon: 0.493677,
  proton: 0.93827209,
  k0s: 0.497611,
  lambda: 1.115683,
  b0: 5.27966,
  electron: 0.000510999,
};

export function wrapAngle(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

export function etaOf(theta: number): number {
  return -Math.log(Math.tan(theta / 2));
}
