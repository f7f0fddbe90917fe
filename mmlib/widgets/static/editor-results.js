// What Python makes of the drawing: its recipes, the optimal trade, and the auction.

import { counted, html, minus, show } from "./dom.js";
import { find } from "./editor-moves.js";
import { named } from "./forest.js";

const figure = (words, amount, kind) =>
  html("div.mm-figure", {}, html("span", {}, words), html(`b.mm-${kind}`, {}, minus(amount)));
const section = (heading, ...content) => html("section", {}, html("div.mm-heading", {}, heading), content);

function recipes({ vectors }, categories) {
  const recipe = (vector) => {
    const members = categories
      .filter((_, g) => vector[g])
      .map((category, i) => [i > 0 && " + ", named(category)]);
    const digits = html("div.mm-vector", {}, `(${vector.join(vector.length > 12 ? "," : ", ")})`);
    return html("div.mm-recipe", {}, html("div", {}, members), digits);
  };
  return section(
    counted(vectors.length, "recipe"),
    html("div.mm-list", {}, vectors.map(recipe)),
  );
}

function dealList(trade, categories) {
  const member = ([g, value, trader]) => {
    const { name, colour } = categories[g];
    const words = trader ? [html("span.mm-name", {}, trader), ` ${minus(value)}`] : minus(value);
    return html(
      "span.mm-member",
      { title: `${name} ${trader}`.trim(), style: { "--colour": colour } },
      words,
    );
  };
  const rest = trade.count - trade.deals.length;
  const rows = trade.deals.map((deal) => html("span.mm-deal", {}, deal.map(member)));
  return html(
    "div.mm-row.mm-deal-list",
    {},
    rows,
    rest > 0 && html("span.mm-muted", {}, `and ${rest.toLocaleString("en")} more`),
  );
}

function advice({ empty, noCosts, names }) {
  if (noCosts)
    return "Every value is positive. A cost is a negative value: a seller whose cost is 4 has the value −4.";
  if (!empty.length) return null;
  return empty.length === 1
    ? `“${names[empty[0]]}” has no values yet.`
    : `${empty.length} categories have no values yet.`;
}

function sections(results, store) {
  const { optimal, drawn, prices, expected } = results;
  const categories = results.names.map((name, g) => ({ name, colour: store.colour(g) }));
  const price = (category, g) => figure(named(category), prices[g], "price");
  const hint = advice(results);
  return [
    recipes(results, categories),
    section(
      `Optimal trade · ${counted(optimal.count, "deal")}`,
      dealList(optimal, categories),
      figure("Optimal gain from trade", optimal.gain, "optimal"),
      hint && html("div.mm-muted", {}, hint),
    ),
    section(
      `Auction · ${counted(drawn.count, "deal")}`,
      html(
        "div.mm-list",
        {},
        html("div.mm-figure.mm-muted", {}, html("span", {}, "category"), "price"),
        categories.map(price),
      ),
      drawn.count > 0 && [
        html("div.mm-muted.mm-drawn", {}, "Deals drawn with seed 0"),
        dealList(drawn, categories),
      ],
      figure("Expected gain from trade", expected, "expected"),
    ),
  ];
}

function warning({ typos, problem }, store) {
  const name = find(store.categories, typos[0]?.id)?.name;
  return `${name ? `There is a typo in the values of “${name}”` : `This cannot be run: ${problem}`}. Until it is fixed, the results and Python keep the last good market.`;
}

export function resultsPanel(store) {
  const [alert, body] = [html("div.mm-warning", { role: "status" }), html("div.mm-sections")];
  const element = html(
    "div.mm-results",
    {},
    html("div.mm-waiting", {}, "Waiting for the kernel…"),
    alert,
    body,
  );
  let shown = null;
  function draw() {
    const report = store.model.get("_report");
    element.setAttribute("aria-busy", !store.answered);
    if (report === shown) return;
    shown = report;
    const nothing = html(
      "div.mm-muted",
      {},
      "The recipes, the optimal trade and the auction will appear here as you draw.",
    );
    show(alert, report.problem && warning(report, store)).hidden = !report.problem;
    show(body, report.results ? sections(report.results, store) : nothing);
    body.classList.toggle("mm-stale", Boolean(report.problem));
  }
  return { element, draw };
}
