// For the other eigenwave packages only: it may change in any release.
export { evenly } from "./pictures/axes";
export { visibleRange } from "./pictures/levels";
