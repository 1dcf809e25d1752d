// Runs precompile.py in Pyodide, since bytecode must come from the Python that will read it.
// The arguments are the archives that the lab's worker unpacks.

import { readFileSync } from "node:fs";
import { loadPyodide } from "pyodide";

const python = await loadPyodide();
const extractDir = python.runPython("import site; site.getsitepackages()[0]");
for (const archive of process.argv.slice(2)) python.unpackArchive(new Uint8Array(readFileSync(archive)), "zip", { extractDir });
python.mountNodeFS("/build", process.cwd());
python.runPython(readFileSync("precompile.py", "utf8"));
