// The form with the networks' settings.

import { part } from "./dom.js";

const controls = () => [...part("settings").elements];
const valueOf = (control) => (control.type === "number" && control.value !== "" ? Number(control.value) : control.value);

export function fillMenus({ networks, motions }) {
  part("network").append(...Object.entries(networks).map(([name, { title }]) => new Option(title, name)));
  part("motion").append(...motions.map((name) => new Option(name.replace("-", " "), name)));
}

export const readSettings = () => Object.fromEntries(controls().map((control) => [control.name, valueOf(control)]));

export function showSettings(settings) {
  for (const control of controls()) control.value = settings[control.name];
}

// Show `defaults`, changed by what is usable in `given`, which comes from a link or from storage. Returns the rest's names.
export function takeSettings(defaults, given) {
  showSettings(defaults);
  const refused = controls().filter((control) => {
    if (!(control.name in given)) return false;
    control.value = given[control.name];
    if (control.value !== "" && control.checkValidity()) return false;
    control.value = defaults[control.name];
    return true;
  });
  return refused.map((control) => `“${control.labels[0].textContent}”`);
}

export const hasSettings = (query) => controls().some(({ name }) => name in query);

// What is wrong with the form, if anything.
export function faultInSettings() {
  const control = controls().find((each) => !each.checkValidity());
  if (!control) return "";
  const kind = control.step === "any" ? "a number" : "a whole number";
  return `“${control.labels[0].textContent}” must be ${kind} from ${control.min} to ${control.max}.`;
}
