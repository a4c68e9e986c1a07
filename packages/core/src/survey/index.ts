// For authors of level solvers: what every method has to know of a local potential before it lays a grid.
export { type Continuum, continuumOf } from "./continuum";
export { type End, fallsToCentre, type OpenEnd, type SingularEnd } from "./ends";
export { type Coefficients, type Equation, equationOf, schroedingerEquation, WALL } from "./equation";
export { type Cut, type Extent, extentOf } from "./extent";
export { chooseHalfLineMap, HalfLineMap, type MapChoice, type MapPreferences } from "./half-line-map";
export { findHiddenWell } from "./hidden-wells";
export type { Profile } from "./profile";
export { resolutionAt, type Sample, sampleAt, separation } from "./sample";
export {
  endWarnings,
  type LevelSource,
  type MeasuredLevel,
  reachesContinuum,
  requireFewLevels,
  selectLevels,
} from "./selection";
export { type Side, type Survey, surveyOf } from "./survey";
