// Writes the API reference to docs/api. A broken link in a comment fails it.
import { join } from "node:path";
import { Application, Converter, ReflectionKind } from "typedoc";
import { publicEntries } from "./packages.mjs";
import { root } from "./workspace.mjs";

const specifiers = new Map(publicEntries.map(({ source, specifier }) => [source, specifier]));
const application = await Application.bootstrap({
  name: "eigenwave",
  entryPoints: [...specifiers.keys()].map((source) => source.replaceAll("\\", "/")),
  tsconfig: join(root, "tsconfig.json"),
  readme: "none",
  disableSources: true,
  excludeExternals: true,
  // `npm run typecheck` does that.
  skipErrorChecking: true,
  logLevel: "Warn",
});

// A module goes by the name that imports it, not by its file.
application.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
  if (!reflection.kindOf(ReflectionKind.Module)) return;
  const [file] = context.getSymbolFromReflection(reflection).declarations;
  reflection.name = specifiers.get(join(file.fileName));
});

const project = await application.convert();
application.validate(project);
await application.generateDocs(project, join(root, "docs", "api"));
if (application.logger.hasErrors() || application.logger.hasWarnings()) process.exit(1);
console.log("The API reference is in docs/api/index.html");
