import { library } from "../../tooling/presets/tsup";

export default library(["src/index.ts", "src/node.ts", "src/schema.ts", "src/internal.ts"]);
