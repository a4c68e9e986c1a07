import { library } from "../../tooling/presets/tsup";

const entries = ["src/index.ts", "src/node.ts"];

export default library([...entries, "src/cli.ts"], { dts: { entry: entries } });
