export { type LogLogChart, logLogChart } from "./log-log";
export { type PerformanceProfile, performanceProfileChart } from "./performance-profile";
export { renderSvg } from "./render";
export type { Point, Series, SeriesChart } from "./series";
export { type SeriesStyle, seriesStyle, theme } from "./theme";
