/**
 * How people die out. The hazard is Siler's (1979) sum of infancy, a constant and old age, with Kannisto's logistic in
 * place of Gompertz's exponential, since the hazard levels off among the oldest (Thatcher, Kannisto and Vaupel, 1998).
 */

export interface Mortality {
  /** The age at which most adults die. */
  modalAge: number;
  /** How fast the hazard of old age grows, per year. */
  ageing: number;
  /** The hazard that is the same at all ages, per year. */
  background: number;
  /** The chance of dying in the first year, and that of dying of childhood's causes after it. */
  infancy: number;
  childhood: number;
}

/** A population of the late twentieth century. The priors vary around it. */
export const TYPICAL: Mortality = { modalAge: 83, ageing: 0.11, background: 4e-4, infancy: 0.008, childhood: 0.002 };

/** A population before the fall in mortality, with a life expectancy of about 45 years. */
export const SHORT_LIVED: Mortality = { modalAge: 73, ageing: 0.095, background: 5e-3, infancy: 0.13, childhood: 0.07 };

/** Childhood's hazard falls by a factor of e in so many years. */
const CHILDHOOD_YEARS = 2.5;

/** The odds in Kannisto's hazard. Deaths peak where the hazard equals the rate of ageing. */
function odds({ modalAge, ageing }: Mortality, age: number): number {
  return ageing * Math.exp(Math.min(ageing * (age - modalAge), 50));
}

/** The integral of the hazard of old age from birth, which is −log of the chance of surviving it. */
export function cumulativeHazard(mortality: Mortality, age: number): number {
  return Math.log1p(odds(mortality, age)) / mortality.ageing;
}

/** The hazard at an age, per year. */
export function hazard(mortality: Mortality, age: number): number {
  const { background, infancy, childhood } = mortality;
  const young = age < 1 ? infancy : childhood / CHILDHOOD_YEARS * Math.exp((1 - age) / CHILDHOOD_YEARS);
  return young + background + odds(mortality, age) / (1 + odds(mortality, age));
}
