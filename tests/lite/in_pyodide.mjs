// node in_pyodide.mjs PYODIDE_FOLDER SCRIPT JOB: run a Python script on the JSON text `job`, offline.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, script, job] = process.argv.slice(2);
globalThis.fetch = (address) => Promise.reject(new Error(`no network: ${address}`));
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")));
const pyodide = await loadPyodide({ indexURL: folder + "/" });
await pyodide.loadPackage(["numpy", "scipy"], { messageCallback: () => {} });
pyodide.globals.set("job", readFileSync(job, "utf8"));
pyodide.runPython(readFileSync(script, "utf8"));
