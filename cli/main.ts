#!/usr/bin/env node
// Only the argument parser loads at first; each subcommand loads the rest when it is called.
import { Argument, Command, CommanderError, InvalidArgumentError, Option } from "commander";
import manifest from "../package.json" with { type: "json" };

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function count(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1.");
  return Number(text);
}

const program = new Command("voigt").description(manifest.description).version(manifest.version).exitOverride();

const takesModel = (name: string, description: string): Command =>
  program
    .command(name)
    .description(description)
    .argument("<model>", "a model file (.yaml, .json) or a deck (.inp)")
    .option("--set <name=value>", "override a parameter; may be repeated", collect)
    .option("--plugin <path>", "load a plugin; may be repeated", collect)
    .option("--solver <name>", "the linear solver for every analysis")
    .option("--threads <n>", "the most threads to use (default: all cores)", count)
    .option("--json", "print one JSON document and nothing else")
    .option("--verbose", "log every stage and iteration");

/** Adds the flags that cut a command's work into shards. */
const takesShards = (command: Command, what: string): Command =>
  command
    .option("--shard <i/n>", `run only the ith of n shares of the ${what}`)
    .option("--merge <dir...>", `take over the finished ${what} of these folders`)
    .addOption(new Option("--slurm", "submit the shards as a job array, and a job that merges them").conflicts("shard"))
    .option("--shards <n>", "with --slurm: how many (default: as many as there is work for, up to 100)", count)
    .option("--sbatch <option>", "with --slurm: an option for sbatch, such as --time=30; may be repeated", collect);

takesShards(takesModel("run", "run a model's analyses and write the results"), "random cells")
  .option("--safe", "refuse the model's plugins and Gmsh scripts, and files outside its folder")
  .option("--out <dir>", "where to write the results (default: out/ and the model's name)")
  .addOption(
    new Option("--ranks <n>", "share the model among n processes, through mpirun and PETSc")
      .argParser(count)
      .conflicts(["shard", "slurm"]),
  )
  .action(async (model, options) => (await import("./run.js")).runCommand(model, options));

takesModel("check", "validate a model without solving it")
  .option("--safe", "refuse the model's plugins and Gmsh scripts, and files outside its folder")
  .action(async (model, options) => (await import("./check.js")).checkCommand(model, options));

takesModel("convert", "write a model as a deck, or a deck as a model file")
  .argument("<output>", "the deck (.inp) or model file (.yaml, .json) to write")
  .action(async (model, output, options) => (await import("./convert.js")).convertCommand(model, output, options));

program
  .command("mesh")
  .description("describe a mesh")
  .argument("<file>", "a mesh (.msh, .inp), a script or part for Gmsh (.geo, .step), or a model file")
  .option("--set <name=value>", "override a parameter of the model or script; may be repeated", collect)
  .option("--json", "print one JSON document and nothing else")
  .action(async (file, options) => (await import("./mesh.js")).meshCommand(file, options));

takesShards(takesModel("sweep", "run a model for many values of its parameters, and tabulate the outputs"), "cases")
  .option("--vary <name=values>", "a list (1,2,5) or a range (1..8, 0..0.3:7, 1..1e3:4log); may be repeated", collect)
  .option("--cases <file>", "a CSV table: parameters in the heading, and a case a row")
  .option("--refine <name=values>", "cell sizes or counts, for the observed order and the extrapolated value")
  .addOption(
    new Option("--format <name>", "of the table").choices(["text", "csv", "markdown", "latex"]).default("text"),
  )
  .option("--jobs <n>", "the most cases to run at once (default: one a thread)", count)
  .option("--out <dir>", "where to store the cases and results (default: out/ and the model's name, with -sweep)")
  .action(async (model, options) => (await import("./sweep.js")).sweepCommand(model, options));

program
  .command("report")
  .description("make report.html again from stored results")
  .argument("<dir>", "the results of a run or a sweep")
  .action(async (folder) => (await import("./report.js")).reportCommand(folder));

program
  .command("init")
  .description("copy a working example, with its mesh, to start from")
  .argument("[example]", "its name; without one, the examples are listed")
  .argument("[dir]", "where to put it (default: here)")
  .action(async (example, folder) => (await import("./init.js")).initCommand(example, folder));

program
  .command("schema")
  .description("print the JSON Schema of model files, for editors")
  .option("--plugin <path>", "also describe this plugin; may be repeated", collect)
  .option("--markdown", "print a reference page instead")
  .action(async (options) => (await import("./schema.js")).schemaCommand(options));

const plugin = program.command("plugin").description("list, create and check plugins");
plugin
  .command("new")
  .description("write a small working plugin to start from")
  .addArgument(new Argument("<kind>", "what it provides").choices(["material", "element"]))
  .argument("<dir>", "a new or empty folder")
  .action(async (kind, folder) => (await import("./plugin-new.js")).newPluginCommand(kind, folder));
plugin
  .command("check")
  .description("test a plugin's materials and elements against the laws of mechanics")
  .argument("<dir>", "the plugin's folder, file or package")
  .option("--json", "print one JSON document and nothing else")
  .action(async (path, options) => (await import("./plugin-check.js")).checkPluginCommand(path, options));
plugin
  .command("list")
  .description("list what the plugins provide")
  .option("--plugin <path>", "also list this plugin; may be repeated", collect)
  .option("--json", "print one JSON document and nothing else")
  .action(async (options) => (await import("./plugin-list.js")).listCommand(options));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else (await import("./terminal.js")).reportFailure(error);
}
