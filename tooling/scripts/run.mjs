// Usage: run.mjs [--build | --build-with-types | --no-install] [COMMAND ARGUMENT...]
import { build, installDependencies, installPnpm, run } from "./workspace.mjs";

const words = process.argv.slice(2);
const flag = words[0]?.startsWith("--") ? words.shift() : undefined;

if (flag === "--no-install") installPnpm();
else installDependencies();
if (flag === "--build") build();
if (flag === "--build-with-types") build({ types: true });
if (words.length > 0) run(words[0], words.slice(1));
