export { type Continuum, continuumOf } from "./survey/continuum";
export { type Equation, equationOf, schroedingerEquation } from "./survey/equation";
export { type Extent, extentOf } from "./survey/extent";
export { type Survey, surveyOf } from "./survey/survey";
