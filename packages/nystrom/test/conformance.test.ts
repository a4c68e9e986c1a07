import { fixtures } from "@eigenwave/test-fixtures";
import { testPlugin } from "@eigenwave/testkit";
import nystrom from "../src";

// Dense matrices make each case costly, so every solver meets a few of those that it is meant for.
function testOn(method, tolerance, ids) {
  const skip = fixtures.map(({ id }) => id).filter((id) => !ids.includes(id));
  testPlugin(nystrom, { solvers: [`nystrom/${method}`], tolerance, skip, mustConverge: ids, timeLimit: 120_000 });
}

testOn("momentum", 1e-10, ["yamaguchi-iv", "linear-l5", "cornell-l0", "hydrogen-terms-l2", "mt-vi"]);
testOn("vector", 1e-6, ["yamaguchi-23", "mt-iv"]);
testOn("green", 1e-10, ["klotter", "layered-string"]);
testOn("propagator", 1e-4, ["kratzer-taddei-1997"]);
