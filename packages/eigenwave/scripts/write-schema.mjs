import { writeFileSync } from "node:fs";
import { problemSchema } from "@eigenwave/core/schema";

writeFileSync(new URL("../dist/problem.schema.json", import.meta.url), `${JSON.stringify(problemSchema(), null, 2)}\n`);
