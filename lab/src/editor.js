// CodeMirror, with the lines that differ from the original tinted, and the line of an error marked.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, WidgetType, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

import { element } from "./dom.js";

const reading = (label) => [
  lineNumbers(),
  pythonLanguage,
  syntaxHighlighting(classHighlighter),
  EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
];

class Message extends WidgetType {
  constructor(text) {
    super();
    this.text = text;
  }

  toDOM() {
    return element("div", { class: "lab-line-message" }, this.text);
  }
}

const setFault = StateEffect.define();
const faultMark = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, newDoc }) {
    const effect = effects.find((each) => each.is(setFault));
    if (!effect) return docChanged ? Decoration.none : marks;
    if (!effect.value) return Decoration.none;
    const line = newDoc.line(effect.value.line);
    return Decoration.set([
      Decoration.line({ class: "lab-line-fault" }).range(line.from),
      Decoration.widget({ widget: new Message(effect.value.message), block: true, side: 1 }).range(line.to),
    ]);
  },
  provide: (field) => EditorView.decorations.from(field),
});

function changedLines(doc, original) {
  const known = new Set(original.split("\n"));
  return Array.from({ length: doc.lines }, (_, index) => doc.line(index + 1)).filter(({ text }) => !known.has(text));
}

export class Editor {
  constructor(parent, { onType, onRun }) {
    this.view = new EditorView({ parent });
    this.extensions = [
      reading("The method's code"),
      EditorView.contentAttributes.of({ "aria-describedby": "lab-keys" }),
      history(),
      indentUnit.of("    "),
      indentOnInput(),
      bracketMatching(),
      faultMark,
      keymap.of([{ key: "Mod-Enter", run: () => (onRun(), true) }, indentWithTab, ...defaultKeymap, ...historyKeymap]),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onType(state.doc.toString())),
    ];
  }

  load(code, original) {
    const tint = Decoration.line({ class: "lab-line-changed" });
    const tints = ({ doc }) => Decoration.set(changedLines(doc, original).map(({ from }) => tint.range(from)));
    const extensions = [this.extensions, EditorView.decorations.compute(["doc"], tints)];
    this.view.setState(EditorState.create({ doc: code, extensions }));
    const [first] = changedLines(this.view.state.doc, original);
    this.#goTo(first?.number ?? 1);
  }

  // A fault is { line, message }, and null removes the mark.
  markFault(fault) {
    const line = fault && Math.min(fault.line, this.view.state.doc.lines);
    this.view.dispatch({ effects: setFault.of(fault && { ...fault, line }) });
    if (fault) this.#goTo(line);
  }

  // This scrolls the editor alone. CodeMirror's own way would move the page too.
  #goTo(number) {
    const { view } = this;
    const anchor = view.state.doc.line(number).from;
    view.dispatch({ selection: { anchor } });
    view.requestMeasure({
      read: () => view.lineBlockAt(Math.min(anchor, view.state.doc.length)).top - view.scrollDOM.clientHeight / 3,
      // In this frame, CodeMirror still keeps the old code's place in view.
      write: (top) => requestAnimationFrame(() => view.scrollDOM.scrollTo(0, top)),
    });
  }
}

export function listing(code, label) {
  return new EditorView({ doc: code, extensions: [reading(label), EditorState.readOnly.of(true)] }).dom;
}
