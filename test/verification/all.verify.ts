import { writePage } from "../../scripts/docs/blocks.js";
import { storeOutputs, verificationTables } from "../../scripts/docs/verification.js";
import { testReferenceCases } from "./reference-cases.js";

// The page follows each case, so a run that is filtered or stopped changes only the rows that it reached.
testReferenceCases(
  () => true,
  (example, label, outputs) => {
    storeOutputs(example, label, outputs);
    writePage("docs/verification.md", verificationTables());
  },
);
