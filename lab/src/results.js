// The sentences and the tables of a comparison. Every number in them comes from Python.

import { drawChart } from "./chart.js";
import { counted, element, offerFile, part } from "./dom.js";
import { showSamples } from "./samples.js";

const fixed = (value, decimals) => (value === null ? "unknown" : value.toFixed(decimals));
const interval = ([value, low, high]) => fixed(value, 3) + (low === null ? "" : ` (${fixed(low, 3)} to ${fixed(high, 3)})`);

function fillTable(table, head, rows) {
  const cells = ([first, ...rest]) => [element("th", { scope: "row" }, first), ...rest.map((text) => element("td", {}, text))];
  table.replaceChildren(
    element("thead", {}, element("tr", {}, ...head.map((text) => element("th", { scope: "col" }, text)))),
    element("tbody", {}, ...rows.map((row) => element("tr", {}, ...cells(row)))),
  );
}

function sentences({ plan, summary, summarisedRuns, state }) {
  const [first, ...others] = summary.comparisons;
  const lines = others.map(({ sentence }) => element("p", {}, sentence));
  if (first) lines.unshift(element("p", { class: "lab-headline", "data-conclusion": first.conclusion }, first.sentence));
  if (!plan.isEdited) {
    lines.push(element("p", {}, "The code is unchanged. Edit it, or choose a suggested change, and press Run again."));
  }
  if (state !== "done") {
    const share = `${summarisedRuns} of ${counted(plan.runs, "run")}`;
    const caution = state === "running"
      ? `So far, from ${share}. Wait for all of them before you draw a conclusion.`
      : `Stopped after ${share}. If you stop when the answer looks good, chance is reported as a gain too often.`;
    lines.unshift(element("p", { class: "lab-hint" }, caution));
  }
  return lines;
}

// Until the first run is whole and can be compared, its errors are shown as they arrive.
export function firstErrors({ plan, outcomes, summary, state }) {
  const known = plan.methods.flatMap(({ label }, column) => (outcomes[column][0] ? `${label} ${fixed(outcomes[column][0].measures.error, 3)}` : []));
  return state === "running" && !summary && known.length ? `Mean error in the first run, in radio ranges: ${known.join(", ")} …` : "";
}

export function showResults(comparison) {
  const { plan, summary, outcomes } = comparison;
  const { methods, files } = summary;
  part("sentences").replaceChildren(...sentences(comparison));
  fillTable(
    part("table"),
    ["Method", "Mean error (r)", "Error / MCL's error", "Coverage", "Draws per estimate", "Bytes per node and step"],
    methods.map((row, column) => [
      plan.methods[column].label,
      interval(row.error),
      row === methods.at(-1) ? "1" : interval(row.ratio),
      `${fixed(100 * row.coverage, 0)}%`,
      fixed(row.draws, 0),
      fixed(row.bytes, 1),
    ]),
  );
  fillTable(
    part("every-run"),
    ["Run", ...plan.methods.map(({ label }) => `${label} (r)`)],
    methods[0].errors.map((_, run) => [String(run + 1), ...methods.map(({ errors }) => fixed(errors[run], 4))]),
  );
  part("note").textContent = plan.note;
  offerFile(part("table-file"), files.table, "text/csv");
  offerFile(part("runs-file"), files.runs, "text/csv");
  const firstRuns = plan.methods.map((method, column) => ({ ...method, ...outcomes[column][0] }));
  drawChart(firstRuns.map((method, column) => ({ ...method, byStep: methods[column].by_step })), firstRuns[0].world.warm_up);
  showSamples(firstRuns.filter(({ nodes }) => nodes.length).slice(0, 2));
}
