// From the Particle Data Group's review "Passage of Particles Through Matter". Thickness is in radiation lengths.

/** Highland's formula: the width of the scattering angle in one plane. */
export function scatteringAngle(thickness: number, momentum: number, mass: number): number {
  if (thickness <= 0) return 0;
  const betaP = (momentum * momentum) / Math.hypot(momentum, mass);
  return (0.0136 * Math.sqrt(thickness) * (1 + 0.038 * Math.log(thickness))) / betaP;
}

/** Bethe's mean loss in silicon, in GeV, with the density effect in its limiting form. */
export function energyLoss(thickness: number, momentum: number, mass: number): number {
  const betaGamma2 = (momentum / mass) ** 2;
  const beta2 = betaGamma2 / (1 + betaGamma2);
  const density = Math.max(Math.log(betaGamma2) - 4.435, 0);
  return thickness * 3.341e-3 * ((8.684 + Math.log(betaGamma2) - density / 2) / beta2 - 1);
}
