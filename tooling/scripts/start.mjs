// Installs, builds, and runs the command line: on the given arguments, or else on an example.
import { join } from "node:path";
import { build, installDependencies, root, run } from "./workspace.mjs";

installDependencies();
build();

const given = process.argv.slice(2);
const args = given.length > 0 ? given : ["solve", join(root, "examples", "hcl-morse.yaml")];
// npm moves to the package's root; the user's paths are relative to where they typed the command.
const cwd = process.env.INIT_CWD ?? process.cwd();
run(process.execPath, [join(root, "packages", "eigenwave", "dist", "cli.js"), ...args], { cwd });
