// The moves of the editor. Each takes the categories, in depth-first order, and returns new ones or refuses.

export class Refusal extends Error {}

export const find = (categories, id) => categories.find((category) => category.id === id);
export const childrenOf = (categories, id) => categories.filter((category) => category.parent === id);

/** Depth first, with siblings in the order that they have now. */
function tidy(categories, parent = null) {
  return childrenOf(categories, parent).flatMap((child) => [child, ...tidy(categories, child.id)]);
}

function without(categories, id) {
  return categories.filter((category) => category.id !== id);
}

export function change(categories, id, changes) {
  return categories.map((category) => (category.id === id ? { ...category, ...changes } : category));
}

/** A new category with an unused name, before its sibling `before` or else last. */
export function add(categories, { id, parent, before, limit }) {
  if (categories.length >= limit) throw new Refusal(`The editor holds at most ${limit} categories.`);
  let number = categories.length + 1;
  while (categories.some(({ name }) => name === `category ${number}`)) number += 1;
  const at = before ? categories.indexOf(before) : categories.length;
  const added = { id, name: `category ${number}`, parent, text: "" };
  return tidy([...categories.slice(0, at), added, ...categories.slice(at)]);
}

/** Its children move up into its place. */
export function remove(categories, id) {
  const { parent } = find(categories, id);
  return without(categories, id).map((category) =>
    category.parent === id ? { ...category, parent } : category,
  );
}

export function rename(categories, id, typed) {
  const name = typed.trim();
  if (!name) throw new Refusal("A category needs a name.");
  if (without(categories, id).some((other) => other.name === name)) {
    throw new Refusal(`There is already a category named “${name}”.`);
  }
  return change(categories, id, { name });
}

/** Why `child` cannot go under `parent`, or null if it can. */
export function cycle(categories, parent, child) {
  const names = [];
  for (let id = parent; id !== null; id = find(categories, id).parent) {
    names.unshift(find(categories, id).name);
    if (id === child) return `That would make a cycle: ${[...names, names[0]].join(" → ")}.`;
  }
  return null;
}

/** `child` becomes the last child of `parent`, or a root if that is null. Its subtree goes with it. */
export function connect(categories, parent, child) {
  const reason = cycle(categories, parent, child);
  if (reason) throw new Refusal(reason);
  const moved = find(categories, child);
  return moved.parent === parent ? categories : tidy([...without(categories, child), { ...moved, parent }]);
}

/** Swap with the sibling before (-1) or after (1). */
export function shift(categories, id, way) {
  const moved = find(categories, id);
  const siblings = childrenOf(categories, moved.parent);
  const other = siblings[siblings.indexOf(moved) + way];
  if (!other) return categories;
  return tidy(
    categories.map((category) => (category === moved ? other : category === other ? moved : category)),
  );
}
