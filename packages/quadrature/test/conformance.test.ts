import { testPlugin } from "@eigenwave/testkit";
import quadrature from "../src";

testPlugin(quadrature, { mustConverge: true });
