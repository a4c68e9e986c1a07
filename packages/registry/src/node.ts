export { type DiscoveryOptions, loadRegistry } from "./discovery";
