import { library } from "../../tooling/presets/tsup";

export default library(["src/cli.ts", "src/worker.ts"], { dts: false });
