// The quantisation condition. With P_k[f] the finite part of ∫ f/(E − U)^(k+1/2) dr between the turning points,
//   (n + ½)·π = P₋₁[1]/√κ + √κ·P₁[U″]/48 − κ^(3/2)·P₃[7U″² − 5U′U‴]/1536,
// where κ is ħ²/2m. These are the terms of first, third and fifth order of Luppi (1987).

export type Order = 1 | 3 | 5;

/** What multiplies P₁[U″]. */
export function thirdOrderFactor(kinetic: number): number {
  return Math.sqrt(kinetic) / 48;
}

/** What multiplies P₃[7U″² − 5U′U‴]. */
export function fifthOrderFactor(kinetic: number): number {
  return -(kinetic ** 1.5) / 1536;
}
