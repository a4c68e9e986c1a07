export type * from "./levels";
