/**
 * @file Runs `vmass.web.answers.answer` under Pyodide.
 *
 * It posts each line of an answer as a string, then `{}` when it is free, or else `{failure}`.
 */

/** @type {(request: string, send: (line: string) => void) => void} */
let answer;

/** @param {unknown} cause */
function fail(cause) {
  const words = cause instanceof Error ? cause.message : `${Object(cause).message ?? cause}`;
  postMessage({ failure: words.trim().split("\n").at(-1) || "no cause was given" });
}

/**
 * @param {string} name
 * @param {Promise<Response>} fetching
 */
async function bytesOf(name, fetching) {
  const response = await fetching.catch(() => null);
  if (!response?.ok) throw new Error(`${name} could not be fetched`);
  return response.arrayBuffer();
}

/**
 * Pyodide would only log a file that is missing, and wait for ever. It also needs a host that
 * knows the types of `.mjs` and `.wasm`. So each of its files passes through here.
 * @param {string} address
 */
async function load(address) {
  const file = (/** @type {string} */ name) => bytesOf(name, fetch(address + name));
  const local = async (/** @type {string} */ name, type = "") =>
    URL.createObjectURL(new Blob([await file(name)], { type }));
  const script = async (/** @type {string} */ name) => import(await local(name, "text/javascript"));
  WebAssembly.instantiateStreaming = (response, imports) => {
    const bytes = bytesOf("pyodide.asm.wasm", Promise.resolve(response));
    const instance = bytes.then((binary) => WebAssembly.instantiate(binary, imports));
    instance.catch(fail);
    return instance;
  };

  const [loader, runtime, stdLibURL, lock, archive] = await Promise.all([
    /** @type {Promise<typeof import("pyodide")>} */ (script("pyodide.mjs")),
    script("pyodide.asm.mjs"),
    local("python_stdlib.zip"),
    file("pyodide-lock.json"),
    bytesOf("python.zip", fetch(new URL("../python.zip", import.meta.url))),
  ]);
  const python = await loader.loadPyodide({
    indexURL: address,
    createPyodideModule: runtime.default,
    stdLibURL,
    lockFileContents: new TextDecoder().decode(lock),
  });
  python.unpackArchive(archive, "zip");
  answer = python.pyimport("vmass.web.answers").answer;
}

addEventListener("message", async ({ data }) => {
  try {
    if (data.address) await load(data.address);
    else answer(data.request, (line) => postMessage(line));
    postMessage({});
  } catch (error) {
    fail(error);
  }
});
