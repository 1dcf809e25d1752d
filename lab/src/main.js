// The lab's page. `draft` is what the reader has asked for, `comparison` what was last run, and `render` shows both.

import "uplot/dist/uPlot.min.css";
import "./lab.css";

import { keepChartFitting } from "./chart.js";
import { Comparison } from "./comparison.js";
import { counted, element, offerFile, part, say } from "./dom.js";
import { Draft, lastMethod } from "./draft.js";
import { Editor, listing } from "./editor.js";
import { linkTo, readLink } from "./link.js";
import { defaultSettings, planOf } from "./plan.js";
import { Pool } from "./pool.js";
import { firstErrors, showResults } from "./results.js";
import { setUpSamples } from "./samples.js";
import { faultInSettings, fillMenus, hasSettings, readSettings, showSettings, takeSettings } from "./settings.js";

const IS_FROM_DISK = location.protocol === "file:";
const FROM_DISK =
  "This page was opened from a file, and a browser runs Python only in a page that a web server sends. In a clone of the " +
  "project, run “make serve”. Or run “python -m http.server --bind 127.0.0.1” in this page's folder, and open localhost:8000/lab.html.";
const FROM_LINK = "This code came from a link, and it runs only when you press Run. Read it first: its changed lines are tinted.";
const OUTDATED = "This method has a newer version than the one that you edited, and that version is shown.";

const catalogue = JSON.parse(part("catalogue").textContent);
const pool = new Pool(catalogue.files, render);
const editor = new Editor(part("editor"), { onType: (code) => change(() => draft.type(code)), onRun: run });
const drafts = new Map(); // by method, for a browser that stores nothing
let draft, comparison;
let notices = []; // these last until the reader's next change
let settingsFault = "";
let shown = { summary: null, state: null, earlier: null };

const isRunning = () => comparison?.state === "running";
const methodOf = () => catalogue.methods[draft.method];
const defaultsOf = (network) => defaultSettings(catalogue, Object.hasOwn(catalogue.networks, network) ? network : methodOf().network);

function change(apply) {
  [notices, settingsFault] = [[], ""];
  apply();
  if (!draft.save()) notices.push("This browser does not let the page save your edits. Copy a link, or download the code.");
  // The address of a link would bring its own code back on a reload.
  if (location.hash || location.search !== `?method=${draft.method}`) history.replaceState(null, "", `?method=${draft.method}`);
  part("link-field").hidden = true;
  render();
}

function changeCode(apply) {
  change(apply);
  editor.load(draft.code, draft.original);
}

function openMethod(name) {
  comparison?.stop();
  comparison = null;
  const { source, network, suggestions, bases } = catalogue.methods[name];
  if (!drafts.has(name)) drafts.set(name, new Draft(name, source, defaultSettings(catalogue, network)));
  draft = drafts.get(name);
  if (draft.wasOutdated) notices.push(OUTDATED);
  else if (draft.code !== source) notices.push("This is the code as you left it. Reset brings back the original.");
  draft.wasOutdated = false;
  takeSettings(defaultsOf(draft.settings?.network), draft.settings ?? {});
  draft.settings = readSettings();
  part("method").value = name;
  const buttons = suggestions.map(({ title, code }) => {
    const button = element("button", { type: "button" }, title);
    button.addEventListener("click", () => changeCode(() => draft.replaceCode(code, { suggestion: title })));
    return button;
  });
  part("suggestions").replaceChildren(...buttons);
  part("suggestions").parentElement.hidden = !buttons.length;
  part("inherited").hidden = !bases.length;
  part("bases").replaceChildren(...bases.map((base) => listing(catalogue.methods[base].source, `The code of ${catalogue.methods[base].title}`)));
}

async function followAddress() {
  const link = await readLink();
  const isKnown = (name) => Object.hasOwn(catalogue.methods, name);
  notices = [];
  openMethod([link.method, lastMethod(), catalogue.first].find(isKnown));
  if (link.code !== null || link.isDamaged || hasSettings(link.query)) {
    const code = link.code ?? draft.original;
    const suggestion = methodOf().suggestions.find((each) => each.code === code)?.title ?? null;
    draft.replaceCode(code, { suggestion, isFromLink: link.code !== null && !suggestion });
    const refused = takeSettings(defaultsOf(link.query.network), link.query);
    draft.settings = readSettings();
    notices = refused.length ? [`The link's value of ${refused.join(" and ")} cannot be used, so the default is shown.`] : [];
    if (link.isDamaged) notices.push("The code in this link is damaged, perhaps because the link was cut short. The original is shown.");
  }
  if (link.method && !isKnown(link.method)) notices.push(`The lab has no method “${link.method}”, so it shows ${methodOf().title}.`);
  editor.load(draft.code, draft.original);
  render();
}

function run() {
  if (!pool.isReady || isRunning()) return;
  settingsFault = faultInSettings();
  editor.markFault(null);
  draft.isFromLink = false;
  comparison = settingsFault ? null : new Comparison(planOf(catalogue, draft), pool, render);
  comparison?.start();
  render();
}

function status() {
  if (IS_FROM_DISK || pool.failure) return "";
  if (isRunning()) return `Running: ${comparison.summarisedRuns} of ${counted(comparison.plan.runs, "run")} done.`;
  const ending = { done: "Done.", stopped: "Stopped.", error: "The run failed." }[comparison?.state];
  if (pool.isReady) return ending ?? "Python is ready.";
  return ending ? `${ending} Starting Python again…` : `Loading Python (${catalogue.files.megabytes} MB)…`;
}

function renderDraft(plan) {
  const isLinked = draft.isFromLink && plan.isEdited;
  const kept = draft.earlier.length && (notices.includes(OUTDATED) || isLinked) ? ["Your own code is kept under “Your earlier edits”."] : [];
  say(part("notice"), [...(isLinked ? [FROM_LINK] : []), ...notices, ...kept].join(" "));
  const suggestion = plan.isEdited && methodOf().suggestions.find(({ title }) => title === draft.suggestion);
  say(part("question"), suggestion ? suggestion.question : "");
  for (const button of part("suggestions").children) button.setAttribute("aria-pressed", button.textContent === suggestion?.title);
  const earlier = draft.earlier.map(({ time }) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "medium" }));
  if (shown.earlier !== earlier.join()) part("earlier").replaceChildren(...earlier.map((text) => new Option(text)));
  shown.earlier = earlier.join();
  part("earlier-field").hidden = !earlier.length;
  say(part("command"), plan.command);
}

function renderControls() {
  const [start, stop, focused] = [part("run"), part("stop"), document.activeElement];
  [start.disabled, stop.disabled] = [!pool.isReady || isRunning(), !isRunning()];
  // A disabled button would drop the keyboard's focus.
  if (focused.disabled || focused === part("actions")) ([start, stop].find((button) => !button.disabled) ?? part("actions")).focus({ preventScroll: true });
  part("progress").hidden = !isRunning();
  part("progress").value = comparison?.progress ?? 0;
  say(part("status"), status());
  const failure = pool.failure && `Python could not be loaded: ${pool.failure.replace(/\.$/, "")}. Check your connection, and reload the page.`;
  say(part("unavailable"), IS_FROM_DISK ? FROM_DISK : failure);
}

function renderComparison(plan) {
  const { state = settingsFault ? "error" : "idle", summary = null, fault = null, printed = [] } = comparison ?? {};
  part("result").dataset.state = state;
  say(part("fault"), settingsFault || (fault ? `${fault.line ? `Line ${fault.line}: ` : ""}${fault.message}` : ""));
  say(part("output"), printed.flatMap((text, run) => `Run ${run + 1}:\n${text.trimEnd()}`).join("\n\n"));
  part("printed").hidden = !printed.length;
  say(part("first-errors"), comparison ? firstErrors(comparison) : "");
  part("answer").hidden = part("evidence").hidden = !summary;
  part("outdated").hidden = !summary || (plan.command === comparison.plan.command && draft.code === comparison.plan.own.code);
  if (summary && (summary !== shown.summary || state !== shown.state)) showResults(comparison);
  if (state !== shown.state) {
    if (fault?.line && draft.code === comparison.plan.own.code) editor.markFault(fault);
    // The sentence is read out once, when it is final.
    part("answer").setAttribute("aria-live", state === "running" ? "off" : "polite");
  }
  // The first news of a run may lie below the window. A reader who has gone back to the editor is not disturbed.
  const isNews = (summary && !shown.summary) || (state === "error" && shown.state !== "error");
  if (isNews && document.activeElement.closest("#lab-actions")) part(summary ? "answer" : "fault").scrollIntoView({ block: "nearest" });
  shown = { ...shown, summary, state };
}

function render() {
  if (!draft) return;
  if (pool.failure) comparison?.stop();
  const plan = planOf(catalogue, draft);
  renderDraft(plan);
  renderControls();
  renderComparison(plan);
}

async function share() {
  const box = part("link");
  box.value = await linkTo(draft, draft.original);
  const isCopied = await navigator.clipboard?.writeText(box.value).then(() => true, () => false);
  part("link-label").textContent = `${isCopied ? "The link is copied" : "Copy this link"}. It holds the code and the settings.`;
  part("link-field").hidden = false;
  if (!isCopied) box.select();
}

function download() {
  const { own, command } = planOf(catalogue, draft);
  const link = element("a", { download: own.file });
  // At the end, the comment leaves the line numbers as they are in the editor.
  offerFile(link, `${own.code.trimEnd()}\n\n\n# This command repeats the lab's comparison:\n# ${command}\n`, "text/x-python");
  link.click();
  part("repeat").open = true;
  part("repeat").scrollIntoView({ block: "nearest" });
}

function reset() {
  draft.replaceCode(draft.original);
  draft.settings = defaultsOf(methodOf().network);
  showSettings(draft.settings);
}

function changeSetting({ target }) {
  const { runs, seed } = readSettings();
  if (target.name === "network") showSettings({ ...defaultsOf(target.value), runs, seed });
  draft.settings = readSettings();
}

fillMenus(catalogue);
part("method").append(...Object.entries(catalogue.methods).map(([name, { title }]) => new Option(title, name)));
part("method").addEventListener("change", ({ target }) => changeCode(() => openMethod(target.value)));
part("settings").addEventListener("input", (event) => change(() => changeSetting(event)));
part("settings").addEventListener("keydown", ({ key, target }) => key === "Enter" && target.type === "number" && run());
part("restore").addEventListener("click", () => {
  changeCode(() => draft.restore(part("earlier").selectedIndex));
  editor.view.focus();
});
part("reset").addEventListener("click", () => changeCode(reset));
part("run").addEventListener("click", run);
part("stop").addEventListener("click", () => comparison.stop());
part("share").addEventListener("click", share);
part("download").addEventListener("click", download);
// The book turns its pages with the arrow keys, and opens its search with a slash.
document.getElementById("lab").addEventListener("keydown", (event) => event.stopPropagation());
addEventListener("hashchange", () => location.hash.startsWith("#code=") && followAddress());
setUpSamples();
keepChartFitting();
followAddress();
if (!IS_FROM_DISK) pool.start();
