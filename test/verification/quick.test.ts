import { testReferenceCases } from "./reference-cases.js";

testReferenceCases(({ quick }) => quick);
