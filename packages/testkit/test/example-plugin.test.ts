// The example lies outside the workspace. Running its own tests here keeps it in step with the packages.
import "../../../examples/eigenwave-plugin-richardson/test/plugin.test.js";
