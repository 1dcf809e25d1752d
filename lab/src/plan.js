// What the code and the settings ask for, as requests to Python and as a command.

const SCENARIO_KEYS = ["nodes", "anchors", "max_speed", "mobility", "doi", "steps"];
const DEFAULTS = { runs: 8, seed: 1 };

export function defaultSettings(catalogue, network) {
  const { values } = catalogue.networks[network];
  return { network, ...Object.fromEntries(SCENARIO_KEYS.map((key) => [key, values[key]])), ...DEFAULTS };
}

// The last class that is a method: one that derives from a method, or that has a `localize` of its own.
function classToRun(code, builtInClasses) {
  const methods = [];
  const classes = [...code.matchAll(/^class\s+([\p{L}\p{N}_]+)([^:]*):/gmu)];
  classes.forEach(({ 1: name, 2: bases, index }, place) => {
    const derives = bases.split(/[^\p{L}\p{N}_]+/u).some((base) => [...builtInClasses, ...methods].includes(base));
    if (derives || /^\s+def localize\(/m.test(code.slice(index, classes[place + 1]?.index))) methods.push(name);
  });
  return methods.at(-1) ?? classes.at(-1)?.[1] ?? "Mine";
}

export function planOf(catalogue, { method: name, code, settings }) {
  const [method, mcl] = [catalogue.methods[name], catalogue.methods.mcl];
  const network = catalogue.networks[settings.network];
  const changes = { ...network.changes };
  for (const key of SCENARIO_KEYS) {
    if (key in changes || settings[key] !== network.values[key]) changes[key] = settings[key];
  }
  const own = { code, file: `my_${name.replaceAll("-", "_")}.py`, class_name: classToRun(code, catalogue.classes) };
  const isEdited = code !== method.source;
  const builtIn = [...new Set([method, mcl])].map(({ title, colour, plain }) => ({ label: title, colour, source: { method: plain } }));
  const [original, ...others] = builtIn.map(({ source }) => source.method);
  const command = [
    `mclstudy simulate --scenario ${network.scenario}`,
    ...Object.entries(changes).map(([key, value]) => `--set ${key}=${value}`),
    `--runs ${settings.runs} --seed ${settings.seed}`,
    ...[original, `${own.file}:${own.class_name}`, ...others].map((each) => `--method ${each}`),
  ].join(" ");
  return {
    methods: isEdited ? [{ label: "Your version", inSentence: "your version", source: own }, ...builtIn] : builtIn,
    network: { scenario: network.scenario, changes, seed: settings.seed },
    runs: settings.runs,
    note: method.note,
    own,
    isEdited,
    command,
  };
}
