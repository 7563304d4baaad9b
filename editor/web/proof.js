// The derivation tree of a lemma, with the parts that can be clicked.

import { button, count, el, formula, hypothesis, inference, ruleName, sequent, shown, titled, turnstile } from "./typeset.js";

export const key = (at) => at.join(".");

/** The boxes of tactics that are unfolded. */
const unfolded = new Set();

export function* nodes(node) {
  yield node;
  for (const premise of node.premises ?? []) yield* nodes(premise);
}

/** `name` lets the focus come back to it when the tree is drawn again. */
function part(element, node, name) {
  Object.assign(element.dataset, { at: key(node.at), part: name });
  return element;
}

const dots = () => el(".dots", "⋮");

function leaf(node, actions) {
  const target = (name, what, ...children) =>
    part(button("target", (event) => actions.choose(node, what, event.currentTarget), ...children), node, name);
  const hypotheses = shown(node.sequent).map((own) => target(own.name, { hypothesis: own.position }, hypothesis(own)));
  const conclusion = node.unknown
    ? target("goal", "goal", formula(node.unknown), " : ", formula(node.sequent.goal))
    : turnstile(hypotheses, target("goal", "goal", formula(node.sequent.goal)));
  const mark = titled(button("hole", () => actions.type(node), node.failed ? "!" : "?"), "Type a tactic here");
  mark.tabIndex = -1;
  const drawn = inference([mark], null, conclusion, node.failed ? "open.failed" : "open");
  drawn.dataset.goal = key(node.at);
  drawn.addEventListener("focusin", () => actions.select(node));
  return drawn;
}

/** A hiproof as nested trees: a box is one step, from the goal that enters it to those that leave. */
function hiproof({ goals, boxes, steps, inputs }, name, redraw) {
  const stepOn = new Map(steps.filter((step) => step.kind !== "id").map((step) => [step.goal, step]));
  const draw = (goal, level, below, outputs) => {
    const step = stepOn.get(goal);
    let [inner, outer] = [null, step?.box];
    while (step && outer !== null && outer !== level) [inner, outer] = [outer, boxes[outer].parent];
    const conclusion = sequent(goals[goal], below);
    if (!step || outer !== level) {
      outputs.push(goal);
      return el(".output", conclusion);
    }
    const premises = (left) => left.map((own) => draw(own, level, goals[goal], outputs));
    if (inner === null) return inference(premises(step.subgoals), el("code", step.text), conclusion);
    const left = [];
    const inside = draw(goal, inner, below, left);
    return boxed(`${name}/${inner}`, boxes[inner].text, inside, premises(left), conclusion, redraw);
  };
  return draw(inputs[0], null, goals[inputs[0]], []);
}

/** A step that has a derivation inside: a double line if it is folded, and otherwise a frame. */
function boxed(name, title, inside, premises, conclusion, redraw, label) {
  const isOpen = unfolded.has(name);
  const flip = () => {
    if (!unfolded.delete(name)) unfolded.add(name);
    redraw();
  };
  const toggle = button("toggle", flip, isOpen ? "▾ " : "▸ ", isOpen || !label ? title : "inside");
  toggle.setAttribute("aria-expanded", isOpen);
  Object.assign(toggle.dataset, { at: name, part: "box" });
  if (!isOpen) return inference(premises, [label, toggle], conclusion, "derived");
  const frame = el("div.box.tactic", toggle, inside.matches(".inference") ? inside : inference([], null, inside, "bare"));
  return inference([el("div.stack", el("div.premises", premises), frame)], label, conclusion, "derived");
}

function step(node, below, actions) {
  const { rule, tactic, cases = [], folded } = node.step;
  const name = rule ? ruleName(rule) : el("code", tactic);
  const label = part(titled(button("step", (event) => actions.edit(node, event.currentTarget), name), tactic), node, "step");
  const conclusion = node.unknown ? formula(node.value ?? node.unknown) : sequent(node.sequent, below);
  if (folded) {
    const [made, open] = ["step", "open"].map((field) => [...nodes(node)].filter((own) => own[field]).length);
    const summary = [count(made, "step"), open > 0 && el(".pending", `, ${open} open`)];
    const unfold = part(button("folded", () => actions.fold(node, false), el(".tally", summary), dots()), node, "fold");
    unfold.setAttribute("aria-expanded", false);
    return inference([unfold], label, conclusion, "derived");
  }
  const premises = node.premises.map((premise) => {
    const [drawn, title] = [tree(premise, node.sequent, actions), cases[premise.at.at(-1)]];
    if (!title) return drawn;
    const isFolded = Boolean(premise.step?.folded);
    const toggle = part(button("toggle", () => actions.fold(premise, !isFolded), isFolded ? "▸ " : "▾ ", `Case ${title}`), premise, "box");
    toggle.setAttribute("aria-expanded", !isFolded);
    return el("div.box", Object.assign(toggle, { disabled: !premise.step }), drawn);
  });
  if (!node.hiproof) return inference(premises, label, conclusion);
  const id = `${actions.lemma}/${key(node.at)}`;
  return boxed(id, tactic, hiproof(node.hiproof, id, actions.redraw), premises, conclusion, actions.redraw, label);
}

export function tree(node, below, actions) {
  if (node.step) return step(node, below, actions);
  if (node.open) return leaf(node, actions);
  return inference([], el(".note", "by unification"), sequent(node.sequent, below));
}
