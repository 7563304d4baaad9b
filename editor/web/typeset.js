// Formulas, sequents and inferences as elements. Whatever comes from the server becomes a text node.

/** How the file at hand is written. */
export const style = { rules: true, turnstile: "⊢" };

export const $ = (selector, within = document) => within.querySelector(selector);

/** An element from `tag.class.class`, with children that are nodes, texts, lists or nothing. */
export function el(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag || "span");
  element.classList.add(...classes.filter(Boolean));
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

export function button(name, action, ...children) {
  return Object.assign(el(`button.${name}`, ...children), { type: "button", onclick: action });
}

export const titled = (element, title) => Object.assign(element, { title });

export const joined = (items, separator) => items.flatMap((item, at) => (at ? [separator(), item] : [item]));

export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** Variables in italics, with their numbers lowered; other names upright. */
export function formula(text) {
  const parts = text.split(/((?:(?!λ)\p{L})(?:(?!λ)[\p{L}\p{N}_])*'*|\?\d+)/u).map((part, at) => {
    if (at % 2 === 0) return part;
    const [, stem, number, primes] = part.match(/^(.*?)(\d*)('*)$/su);
    if (stem === "?") return el(".unknown", "?", el("sub", number));
    const isVariable = style.rules ? /^\p{Lu}/u.test(stem) : [...stem].length === 1;
    return isVariable ? el("var", stem, number && el("sub", number), "′".repeat(primes.length)) : el(".word", part);
  });
  return el(".formula", parts);
}

/** The name of a rule: `∨R1` has its number lowered, and one with no capital gets no small capitals. */
export function ruleName(text) {
  const [, stem, number] = text.match(/^(∨R)(\d+)$/) ?? [, text];
  return /^\p{Ll}/u.test(text) ? el(".lower", text) : [stem, number && el("sub", number)];
}

/** Premises over a line over a conclusion, with a label beside the line. */
export function inference(premises, label, conclusion, kind = "") {
  const above = el("div.premises", premises);
  return el(`div.inference.${kind}`, above, el("div.line"), el("div.label", label), el("div.conclusion", conclusion));
}

export function rule({ premises, conclusion }, label) {
  return inference(premises.map(formula), label, formula(conclusion), "schema");
}

/** The hypotheses that a sequent shows: the variables of a `.rules` file have no type to tell. */
export const shown = (sequent) => sequent.hypotheses.filter((own) => own.fact || !style.rules);

export function hypothesis(own) {
  if (own.rule && (own.rule.conclusion !== own.text || own.text.length > 24)) {
    return titled(el(".hypothesis-name", own.name), own.text);
  }
  const name = !style.rules && [own.fact ? el(".hypothesis-name", own.name) : formula(own.name), " : "];
  const value = own.value && [" ≝ ", formula(own.value)];
  const tag = style.rules && own.rule && el("sup.mark", "IH");
  const smaller = own.smaller && titled(el("sup.mark", "↓"), "a smaller premise");
  return el("", name, formula(own.text), value, tag, smaller);
}

export function turnstile(left, right) {
  return el(".sequent", joined(left, () => el(".comma", ", ")), left.length > 0 && el(".turnstile", ` ${style.turnstile} `), right);
}

/** A sequent to read. In a long one, Γ stands for the hypotheses that it has from `below`. */
export function sequent(own, below, room = style.rules ? 30 : 12) {
  const all = shown(own);
  const isOld = (one) => below?.hypotheses.some((other) => other.name === one.name && other.text === one.text);
  const old = all.filter(isOld);
  const isLong = old.length > 0 && all.reduce((sum, one) => sum + hypothesis(one).textContent.length, 0) > room;
  const gamma = titled(el(".gamma", "Γ"), old.map((one) => `${one.name} : ${one.text}`).join("\n"));
  const left = isLong ? [gamma, ...all.filter((one) => !isOld(one)).map(hypothesis)] : all.map(hypothesis);
  return turnstile(left, formula(own.goal));
}

export function problem(error) {
  const message = error.message.replace(/^\p{Ll}/u, (first) => first.toUpperCase());
  const code = (text) => text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? el("code", part) : part));
  const notes = (error.notes ?? []).map(([role, text]) => [el("dt", role), el("dd", code(text))]);
  return [el("p", code(message)), notes.length > 0 && el("dl", notes)];
}

/** In ems: between two premises, and inside a box. The style sheet has the same. */
const [GAP, PADDING] = [1.6, 0.5];

/**
 * Fits each line to its conclusion and to those of its premises, as a typesetter would, and not to
 * the whole trees above them. Everything is measured before anything moves, and set in ems.
 */
export function align(root) {
  if (root.offsetParent === null) return;
  const size = parseFloat(getComputedStyle(root).fontSize);
  const texts = root.querySelectorAll(".conclusion, .label, .box > :first-child, .premises > :not(.inference, .box, .stack)");
  const widths = new Map([...texts].map((own) => [own, own.getBoundingClientRect().width / size]));

  // Each gives the width of what it has laid out, and where the conclusion lies within that.
  const box = (own) => {
    const inner = place(own.lastElementChild);
    const width = Math.max(inner.width, widths.get(own.firstElementChild)) + 2 * PADDING;
    own.style.width = `${width}em`;
    return { width, from: 0, to: width };
  };
  const rowOf = (premises) => {
    const above = [...premises.children].map(place);
    return [above, Math.max(0, above.reduce((sum, { width }) => sum + width + GAP, -GAP))];
  };
  // The goals that leave a box stand on top of it.
  const stack = (own) => {
    const [[, row], frame] = [rowOf(own.firstElementChild), box(own.lastElementChild)];
    const width = Math.max(row, frame.width);
    own.style.width = `${width}em`;
    return { width, from: (width - frame.width) / 2, to: (width + frame.width) / 2 };
  };
  const tree = (own) => {
    const [premises, line, label, conclusion] = own.children;
    const [above, row] = rowOf(premises);
    const [from, to] = above.length ? [above[0].from, row - above.at(-1).width + above.at(-1).to] : [0, 0];
    const half = Math.max(to - from, widths.get(conclusion)) / 2;
    const middle = Math.max((from + to) / 2, half);
    const [shift, start] = [middle - (from + to) / 2, middle - widths.get(conclusion) / 2];
    const width = Math.max(shift + row, middle + half + widths.get(label));
    own.style.width = `${width}em`;
    premises.style.marginLeft = `${shift}em`;
    Object.assign(line.style, { marginLeft: `${middle - half}em`, width: `${2 * half}em` });
    label.style.marginLeft = `${middle + half}em`;
    conclusion.style.marginLeft = `${start}em`;
    return { width, from: start, to: start + widths.get(conclusion) };
  };
  const place = (own) => {
    if (widths.has(own)) return { width: widths.get(own), from: 0, to: widths.get(own) };
    return own.matches(".box") ? box(own) : own.matches(".stack") ? stack(own) : tree(own);
  };
  root.querySelectorAll(".inference:not(.inference *)").forEach(tree);
}
