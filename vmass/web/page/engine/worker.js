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

/** @param {string | URL} address */
async function fetched(address) {
  const name = `${address}`.split("/").at(-1);
  const response = await fetch(address).catch(() => null);
  if (!response?.ok) throw new Error(`${name} could not be fetched`);
  return response.arrayBuffer();
}

/**
 * Some hosts send `.mjs` as plain bytes, which a browser refuses to import.
 * @param {string} address
 */
async function imported(address) {
  const script = new Blob([await fetched(address)], { type: "text/javascript" });
  return import(URL.createObjectURL(script));
}

/** @param {string} address */
async function load(address) {
  // Pyodide would only log a fault in its WebAssembly, and wait for ever. It also asks that the
  // file come as application/wasm, which not every host knows.
  WebAssembly.instantiateStreaming = async (response, imports) => {
    try {
      return await WebAssembly.instantiate(await (await response).arrayBuffer(), imports);
    } catch (error) {
      fail("pyodide.asm.wasm is missing or damaged");
      throw error;
    }
  };
  const [{ loadPyodide }, runtime, archive] = await Promise.all([
    /** @type {Promise<typeof import("pyodide")>} */ (imported(`${address}pyodide.mjs`)),
    imported(`${address}pyodide.asm.mjs`),
    fetched(new URL("../python.zip", import.meta.url)),
  ]);
  const python = await loadPyodide({ indexURL: address, createPyodideModule: runtime.default });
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
