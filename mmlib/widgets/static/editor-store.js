// The editor's state: the drawing with its history, the selection, and the link to Python.

import { Refusal, add, change, find, remove } from "./editor-moves.js";

const HISTORY = 200;
const TYPING_PAUSE = 350;
const LONGEST_TEXT = 2_000_000;

const unique = () => Math.random().toString(36).slice(2);

export class Store {
  past = [];
  future = [];
  notice = null;
  #typingIn = null;
  #timer = null;
  #waiting = new Map();

  /** `onChange` is called whenever there is something new to show. */
  constructor(model, onChange) {
    Object.assign(this, { model, onChange, setup: model.get("_setup"), drawing: model.get("_drawing") });
    this.selected = this.categories[0]?.id ?? null;
    model.on("change:_report", onChange);
    model.on("change:_drawing", () => this.#receive(model.get("_drawing")));
    model.on("msg:custom", (reply) => this.#waiting.get(reply.ticket)?.(reply));
  }

  get categories() {
    return this.drawing.categories;
  }

  get current() {
    return find(this.categories, this.selected);
  }

  /** Whether Python has answered for the drawing as it is now. */
  get answered() {
    return this.model.get("_report").stamp === this.drawing.stamp;
  }

  typo(id) {
    return this.model.get("_report").typos.find((typo) => typo.id === id);
  }

  colour(position) {
    return this.setup.palette[position % this.setup.palette.length];
  }

  select(id) {
    this.selected = id;
    this.#typingIn = null;
    this.say(null);
  }

  say(text, bad = false) {
    this.notice = text && { text, bad };
    this.onChange();
  }

  /** Make a move of editor-moves.js, or say why not. Returns whether it was allowed. */
  make(move, ...details) {
    let categories;
    try {
      categories = move(this.categories, ...details);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.say(error.message, true);
      return false;
    }
    if (JSON.stringify(categories) === JSON.stringify(this.categories)) this.say(null);
    else {
      this.#remember();
      this.#adopt({ ...this.drawing, categories });
      this.send();
    }
    return true;
  }

  add(parent, before) {
    const id = Math.max(-1, ...this.categories.map((category) => category.id)) + 1;
    const added = this.make(add, { id, parent, before, limit: this.setup.limit });
    if (added) this.select(id);
    return added;
  }

  remove() {
    const { id, name, parent } = this.current;
    this.selected = parent;
    this.make(remove, id);
    this.say(`Deleted “${name}”. Undo brings it back.`);
  }

  /** A run of typing is one move to undo, and goes to Python at each pause. */
  type(text) {
    if (text.length > LONGEST_TEXT)
      return this.say("That is too much text for the editor. mmlib.read_market reads larger markets.", true);
    if (this.#typingIn !== this.selected) this.#remember();
    this.#typingIn = this.selected;
    this.#adopt({ ...this.drawing, categories: change(this.categories, this.selected, { text }) });
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.send(), TYPING_PAUSE);
  }

  undo() {
    this.#travel(this.past, this.future);
  }

  redo() {
    this.#travel(this.future, this.past);
  }

  send() {
    clearTimeout(this.#timer);
    this.model.set("_drawing", this.drawing);
    this.model.save_changes();
  }

  /** Ask Python for something. Resolves to its text, or to null after saying why there is none. */
  async ask(request, buffers = []) {
    const ticket = unique();
    const replied = new Promise((resolve) => this.#waiting.set(ticket, resolve));
    this.say("Waiting for the kernel…");
    this.model.send({ ...request, ticket }, undefined, buffers);
    const { text = null, error = null } = await replied;
    this.#waiting.delete(ticket);
    this.say(error, true);
    return text;
  }

  #remember() {
    this.past = [...this.past.slice(1 - HISTORY), { drawing: this.drawing, selected: this.selected }];
    this.future = [];
    this.#typingIn = null;
  }

  #travel(from, to) {
    if (!from.length) return;
    to.push({ drawing: this.drawing, selected: this.selected });
    const { drawing, selected } = from.pop();
    this.selected = selected;
    this.#typingIn = null;
    this.#adopt(drawing);
    this.send();
  }

  #adopt(drawing, stamp = unique()) {
    this.drawing = { ...drawing, stamp };
    if (!this.current) this.selected = this.categories[0]?.id ?? null;
    this.say(null);
  }

  /** A drawing from Python, or from another view of this widget. It can be undone like any other. */
  #receive(drawing) {
    if (drawing.stamp === this.drawing.stamp) return;
    clearTimeout(this.#timer);
    this.#remember();
    this.selected = drawing.categories.find(({ name }) => name === this.current?.name)?.id;
    this.#adopt(drawing, drawing.stamp);
  }
}
