// Installs, builds, and runs the benchmark: in this process, so that Ctrl-C waits for the report.
import { build, installDependencies } from "./workspace.mjs";

installDependencies();
build();

// npm moves to the package's root; the user's paths are relative to where they typed the command.
process.chdir(process.env.INIT_CWD ?? ".");
await import("../../apps/bench/dist/cli.js");
