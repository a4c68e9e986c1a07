import { testPlugin } from "@eigenwave/testkit";
import coreLinalg from "../src";

testPlugin(coreLinalg, { mustConverge: true });
