import { testReferenceCases } from "./reference-cases.js";

testReferenceCases(() => true);
