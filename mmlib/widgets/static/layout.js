// A tidy arrangement of a forest whose boxes have known sizes. Parents come before their children.

/**
 * Give each subtree a band as broad as it needs. Downward, a parent is centred over its band; sideways, it
 * stands level with its first child, so that it is still in sight at the top of a long list.
 */
export function arrange(nodes, sideways) {
  const [across, along] = sideways ? ["height", "width"] : ["width", "height"];
  const [gap, levelGap] = sideways ? [7, 26] : [14, 26];
  const band = new Map();
  const below = new Map();
  for (const node of [...nodes].reverse()) {
    band.set(node.id, Math.max(node[across] + gap, below.get(node.id) ?? 0));
    below.set(node.parent, (below.get(node.parent) ?? 0) + band.get(node.id));
  }
  const depths = new Map([[null, -1]]);
  const levels = [];
  for (const node of nodes) {
    const depth = depths.get(node.parent) + 1;
    depths.set(node.id, depth);
    levels[depth] = Math.max(levels[depth] ?? 0, node[along] + levelGap);
  }
  const total = (lengths) => lengths.reduce((sum, length) => sum + length, 0);
  const cursor = new Map([[null, 0]]);
  const places = new Map();
  for (const { id, parent, width, height } of nodes) {
    const start = cursor.get(parent);
    const level = total(levels.slice(0, depths.get(id)));
    cursor.set(parent, start + band.get(id));
    cursor.set(id, sideways ? start : start + (band.get(id) - (below.get(id) ?? 0)) / 2);
    const [x, y] = sideways ? [level, start] : [start + (band.get(id) - gap - width) / 2, level];
    places.set(id, { x: Math.round(x), y: Math.round(y), width, height });
  }
  const extent = [(below.get(null) ?? gap) - gap, Math.max(0, total(levels) - levelGap)];
  const [width, height] = sideways ? extent.reverse() : extent;
  return { places, width, height, sideways };
}

/** The path of the edge between two placed boxes. */
export function edgePath(parent, child, sideways) {
  if (sideways) {
    const [from, to] = [parent.y + 14, child.y + 14];
    return `M${parent.x + parent.width},${from} H${child.x - 13} V${to} H${child.x}`;
  }
  const [from, to, top] = [parent.x + parent.width / 2, child.x + child.width / 2, parent.y + parent.height];
  if (Math.abs(from - to) <= 1) return `M${to},${top} V${child.y}`;
  return `M${from},${top} V${child.y - 13} H${to} V${child.y}`;
}
