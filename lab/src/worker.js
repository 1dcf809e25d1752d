// One Python interpreter. It answers the page's requests with mclstudy.lab.worker, and computes nothing itself.

const PRINT_LIMIT = { writes: 200, characters: 20_000 }; // of one run; a step is called thousands of times

let python, answer, printed;

function write(bytes) {
  if (printed && !printed.isCut) {
    let text = printed.decoder.decode(bytes, { stream: true }).slice(0, PRINT_LIMIT.characters - printed.characters);
    printed.writes += 1;
    printed.characters += text.length;
    printed.isCut = printed.writes >= PRINT_LIMIT.writes || printed.characters >= PRINT_LIMIT.characters;
    if (printed.isCut) text = `${text.trimEnd()}\n… Any further output of this run is left out.\n`;
    postMessage({ printed: text });
  }
  return bytes.length;
}

async function download(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${address.split("/").at(-1)}`);
  return response.arrayBuffer();
}

// Pyodide only logs it if its WebAssembly is missing or damaged, and then waits for ever.
function failureOfWebAssembly() {
  const { instantiateStreaming } = WebAssembly;
  return new Promise((_, reject) => {
    WebAssembly.instantiateStreaming = (...given) => instantiateStreaming(...given).catch(reject);
  });
}

async function start({ pyodide, archives }) {
  const loading = import(`${pyodide}pyodide.mjs`).then(({ loadPyodide }) => loadPyodide({ indexURL: pyodide, stdin: () => null }));
  const [loaded, ...contents] = await Promise.race([Promise.all([loading, ...archives.map(download)]), failureOfWebAssembly()]);
  python = loaded;
  const extractDir = python.runPython("import site; site.getsitepackages()[0]");
  for (const archive of contents) python.unpackArchive(archive, "zip", { extractDir });
  python.setStdout({ write });
  python.setStderr({ write });
  answer = python.pyimport("mclstudy.lab.worker").answer;
}

onmessage = async ({ data }) => {
  try {
    if (data.runtime) {
      await start(data.runtime);
      postMessage({ isReady: true });
    } else {
      printed = { writes: 0, characters: 0, decoder: new TextDecoder() };
      postMessage({ answer: JSON.parse(answer(JSON.stringify(data.request))) });
    }
  } catch (error) {
    postMessage({ crash: String(error.message ?? error).trim().split("\n").at(-1) });
  }
};
