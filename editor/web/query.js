// The query pane: answers with their derivations, or the value of a term.

import { busy, call } from "./server.js";
import { $, align, button, el, fill, formula, inference, joined, problem, ruleName } from "./typeset.js";

/** How many levels of a derivation are drawn, and the most answers that the server gives. */
const [DEPTH, ANSWERS] = [100, 100];

const form = $("#ask");

function derivation(inferences) {
  const premises = Map.groupBy(inferences, (own) => own.parent);
  const draw = (own, depth) => {
    const above = premises.get(own.id) ?? [];
    const drawn = depth < DEPTH ? above.map((premise) => draw(premise, depth + 1)) : [el(".dots", "⋮")];
    return inference(drawn, el(".step", ruleName(own.rule)), formula(own.conclusion));
  };
  return el("div.derivation", (premises.get(null) ?? []).map((root) => draw(root, 0)));
}

function answer({ substitution, derivation: inferences, truncated }, at) {
  const values = Object.entries(substitution).map(([name, value]) => formula(`${name} = ${value}`));
  const heading = el("h3", el("b", `Answer ${at + 1}.`), " ", values.length ? joined(values, () => ",\u2002") : "Yes.");
  return el("section.answer", heading, derivation(inferences), truncated && el("p.note", "The rest is left out."));
}

function answers(found) {
  if (!found.answers) return el("section.answer", formula(found.value), el(".note", " : ", formula(found.type)));
  const more = () => ask(found.goal, 2 * found.answers.length);
  const ending = {
    refuted: "No. The kernel has checked a proof that there is no answer.",
    exhausted: "There are no more answers.",
    enough: ["There may be more. ", found.answers.length < ANSWERS && button("more", more, "Show more")],
    stopped: `The search was stopped: ${found.error}.`,
  };
  return [found.answers.map(answer), el("p.ending", ending[found.end])];
}

function ask(goal, wanted) {
  return busy(async () => {
    try {
      align(fill($("#answers"), answers(await call({ do: "query", goal, answers: wanted }))));
      fill($(".problem", form));
    } catch (error) {
      fill($("#answers"));
      fill($(".problem", form), problem(error));
    }
  });
}

form.onsubmit = (event) => {
  event.preventDefault();
  ask(form.elements.goal.value);
};
