// The panel for the selected category: its place in the forest, and its values.

import { html, show } from "./dom.js";
import { change, connect, cycle } from "./editor-moves.js";
import { named } from "./forest.js";

const MOST_DRAWN = 1000;
const LARGEST = 1e12;

/** Whole numbers drawn uniformly. They are written into the values, so the market keeps no trace of chance. */
function randomValues(store) {
  const field = (label) => html("input.mm-field", { type: "number", "aria-label": label });
  const [count, low, high] = ["How many values", "Lowest value", "Highest value"].map(field);
  let wasRoot = null;
  function draw() {
    const [n, a, b] = [count, low, high].map((input) => input.valueAsNumber);
    if (!(Number.isInteger(n) && n >= 1 && n <= MOST_DRAWN)) {
      return store.say(`Draw from 1 to ${MOST_DRAWN.toLocaleString("en")} values.`, true);
    }
    if (![a, b].every((end) => Number.isInteger(end) && Math.abs(end) <= LARGEST)) {
      return store.say("The ends of the range must be whole numbers, of at most 12 digits.", true);
    }
    const values = Array.from(
      { length: n },
      () => Math.min(a, b) + Math.floor(Math.random() * (Math.abs(b - a) + 1)),
    );
    store.make(change, store.selected, { text: values.sort((x, y) => y - x).join(", ") });
  }
  /** Roots usually gain and the rest usually pay, so each kind starts with its own range. */
  function suggest(isRoot) {
    if (isRoot !== wasRoot) [low.value, high.value] = isRoot ? [5, 30] : [-12, -1];
    wasRoot = isRoot;
  }
  count.value = 5;
  const button = html("button.mm-button", { onclick: draw }, "Draw at random");
  return {
    element: html("div.mm-row.mm-random", {}, button, count, "values from", low, "to", high),
    suggest,
  };
}

/** The text around a typo, with the typo marked. Python counts characters, and a textarea counts halves of some. */
function pointAt({ start, end, message }, area) {
  const characters = [...area.value];
  const piece = (from, to) => characters.slice(Math.max(0, from), to).join("");
  const onclick = () => {
    area.focus();
    area.setSelectionRange(piece(0, start).length, piece(0, end).length);
  };
  const around = [
    piece(start - 12, start),
    html("mark", {}, piece(start, Math.min(end, start + 20))),
    piece(end, end + 12),
  ];
  return [
    html("span", {}, message),
    html("button.mm-button.mm-excerpt", { onclick, title: "Go to the typo" }, around),
  ];
}

export function inspector(store, canvas) {
  const button = (words, key, onclick) =>
    html("button.mm-button", { onclick, title: `${words} (${key})` }, words);
  const title = html("b.mm-title");
  const parent = html("select.mm-field", {
    "aria-label": "Parent",
    onchange: () => store.make(connect, parent.value === "" ? null : Number(parent.value), store.selected),
  });
  const area = html("textarea.mm-field", {
    rows: 2,
    spellcheck: "false",
    "aria-label": "Values",
    oninput: () => store.type(area.value),
    onblur: () => store.answered || store.send(),
    onkeydown: (event) => event.key === "Escape" && canvas.focus(),
  });
  const [typo, random] = [html("div.mm-row.mm-typo", { role: "alert" }), randomValues(store)];
  const remove = () => {
    canvas.focus();
    store.remove();
  };
  const actions = [
    button("Add child", "C", () => canvas.add(store.selected)),
    button("Rename", "Enter", () => canvas.rename()),
    button("Delete", "Delete", remove),
  ];
  const head = html(
    "div.mm-row",
    {},
    title,
    html("label.mm-row.mm-muted", {}, "parent", parent),
    html("span.mm-row", {}, actions),
  );
  const element = html("div.mm-inspector", {}, head, area, typo, random.element);
  let [listed, pointed] = [null, null];

  function listParents({ categories, current }) {
    const others = categories.filter((other) => other !== current);
    const option = ({ id, name }) => {
      const disabled = Boolean(cycle(categories, id, current.id));
      return html("option", { value: id, disabled }, disabled ? `${name} (would make a cycle)` : name);
    };
    const shape = JSON.stringify([current.id, categories.map(({ id, name, parent }) => [id, name, parent])]);
    if (shape !== listed) show(parent, html("option", { value: "" }, "none (root)"), others.map(option));
    listed = shape;
    parent.value = current.parent ?? "";
  }

  function draw() {
    const { current, categories } = store;
    const found = store.typo(store.selected);
    const moved = found !== pointed && (store.answered || !found);
    // An element that goes away would drop the focus, and the keys would go to Lab.
    if ((current ? moved && typo : element)?.contains?.(document.activeElement)) canvas.focus();
    element.hidden = !current;
    if (!current) return;
    show(title, named({ name: current.name, colour: store.colour(categories.indexOf(current)) }));
    listParents(store);
    if (area.value !== current.text) area.value = current.text;
    area.rows = Math.max(2, Math.min(6, current.text.split("\n", 6).length));
    area.placeholder = `Type or paste values, such as ${current.parent === null ? "17, 14, 13" : "-4, -5, -8"}. A cost is negative.\nTo name traders, write one a line, as in Ada: 12.50`;
    area.setAttribute("aria-invalid", Boolean(found));
    if (moved) show(typo, (pointed = found) && pointAt(found, area));
    random.suggest(current.parent === null);
  }
  return { element, draw, editValues: () => area.focus() };
}
