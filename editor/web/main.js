// The editor: it sends what the user does to the server, and draws the workbook that comes back.
// It keeps no proof of its own, only which lemma and which goal are being looked at.

import * as keys from "./keys.js";
import * as menu from "./menu.js";
import { key, nodes, tree } from "./proof.js";
import "./query.js";
import { busy, call, isBusy } from "./server.js";
import { step } from "./stepper.js";
import { $, align, button, count, el, fill, formula, problem, rule, ruleName, style, titled } from "./typeset.js";

let specification = null;
let book = { lemmas: [], current: null };
/** The address of the selected goal. */
let selected = "";
/** How large the tree is drawn; none to fit it to the window. */
let zoom = null;

const all = () => (book.current?.tree ? [...nodes(book.current.tree)] : []);
const nodeAt = (at) => all().find((node) => key(node.at) === at);
const request = (body) => call({ lemma: book.current?.name ?? "", revision: book.revision, ...body });
const isProved = (lemma) => Boolean(lemma.verdict?.accepted);

function warn(error) {
  const dismiss = button("quiet", () => warn(null), "Dismiss");
  fill($("#alert"), error && [el("div", problem(error)), dismiss]).hidden = !error;
}

/** Runs one action of the user's. If it fails, the page may be out of date, so it is drawn anew. */
function attempt(work, tell = warn) {
  if (isBusy()) return;
  busy(async () => {
    try {
      warn(null);
      await work();
    } catch (error) {
      const now = await call({ do: "show", lemma: book.current?.name ?? "" }).catch(() => book);
      if (now.revision !== book.revision) await show(now);
      tell(error);
    }
  });
}

/** Sends a change, and goes on at the first open goal from `at` on. */
async function change(body, at = body.at) {
  await show(await request(body));
  const goals = [...$("#tree").querySelectorAll("[data-goal]")].map((own) => nodeAt(own.dataset.goal));
  const order = all().map((node) => key(node.at));
  const next = goals.find((node) => order.indexOf(key(node.at)) >= order.indexOf(key(at ?? []))) ?? goals[0];
  if (next) select(next);
  resume();
}

function resume() {
  ($(".open.selected [data-part=goal]") ?? $("#tree [data-part=step][data-at='']"))?.focus();
}

async function show(next) {
  if (next.source !== book.source) adopt(await call({ do: "specification" }));
  menu.close();
  book = next;
  history.replaceState(null, "", `#${book.current?.name ?? ""}`);
  if (book.trouble) warn({ ...book.trouble, message: `The file has changed and cannot be read: ${book.trouble.message}` });
  draw();
}

function adopt(next) {
  specification = next;
  const conclusions = next.groups.flatMap((group) => group.rules).map((own) => own.conclusion);
  style.rules = next.language === "rules";
  style.turnstile = conclusions.some((own) => own.includes("⊢")) ? "⟹" : "⊢";
  document.body.dataset.language = next.language;
  document.title = `${next.file} · Plumbago`;
  fill($("#file"), next.file);
  fill($("#ask-label"), style.rules ? "Goal" : "Term");
  $("#ask input").placeholder = style.rules ? "An atom; capitals are variables to solve for" : "A term to compute";
  $("#statement").elements.statement.placeholder = style.rules ? "p(X) -> exists Y. q(X, Y)" : "\\forall P : Prop. P -> P";
  fill($("#welcome"), `State a lemma about ${next.file}. Then prove it from the bottom up, by clicking on its goals and hypotheses.`);
}

const actions = {
  get lemma() {
    return book.current.name;
  },
  select,
  redraw: drawTree,
  type(node) {
    select(node);
    $("#tactic input").focus();
  },
  fold(node, folded) {
    attempt(async () => show(await request({ do: "fold", at: node.at, folded })));
  },
  edit(node, anchor) {
    const { folded, tactic } = node.step;
    const made = count([...nodes(node)].filter((own) => own.step).length, "step");
    menu.open(
      anchor,
      menu.choice("Undo from here", "", `removes ${made}`, () => attempt(() => change({ do: "undo", at: node.at }))),
      menu.choice(folded ? "Unfold" : "Fold", "", null, () => actions.fold(node, !folded)),
      el("p.note", "As a tactic: ", el("code", tactic)),
    );
  },
  choose({ at }, target, anchor) {
    attempt(async () => {
      select(nodeAt(key(at)));
      const { moves, ask, sequent } = await request({ do: "offers", at, target });
      const make = ({ tactic, rule, cases }) => change({ do: "move", at, tactic, rule, cases });
      if (moves.length === 1 && !ask) return make(moves[0]);
      const give = (term, tell) => attempt(() => change({ do: "give", at, target, term }), tell);
      const choices = moves.map((offer) => menu.move(offer, sequent, () => attempt(() => make(offer))));
      const nothing = target === "goal" ? "No rule concludes this. Try a hypothesis, or undo a step." : "This does not apply here.";
      menu.open(anchor, ask && menu.ask(ask, give), choices, !ask && moves.length === 0 && el("p.note", nothing));
    });
  },
};

function drawRules() {
  const node = nodeAt(selected);
  const drawn = (own) => {
    const apply = ({ currentTarget }) =>
      node ? actions.choose(node, { rule: own.id }, currentTarget) : menu.open(currentTarget, el("p.note", "There is no open goal."));
    return titled(button("rule", apply, rule(own, el(".step", ruleName(own.name)))), `In a tactic: @${own.id}`);
  };
  const group = (title, rules, kind = "") => rules.length > 0 && el(`section.${kind}`, el("h2", title), el("div.derivation", rules.map(drawn)));
  const inductive = (node?.sequent.hypotheses ?? []).filter((own) => own.rule);
  const parts = [
    ["Induction hypothesis", inductive.map((own) => ({ ...own.rule, name: own.name, id: own.name })), "inductive"],
    ["Lemmas", book.lemmas.filter(isProved).map((lemma) => lemma.rule), "lemmas"],
    ...specification.groups.map(({ title, rules }) => [title, rules, "predicate"]),
    ["Theorems", specification.results],
  ];
  const [pane, warnings] = [$("#rules"), specification.warnings];
  const wanted = JSON.stringify([parts, selected, book.revision, book.current?.name]);
  if (pane.drawn === wanted) return;
  pane.drawn = wanted;
  align(fill(pane, parts.map((part) => group(...part)), warnings.map((message) => el("div.note", problem({ message })))));
  // A rule that is too wide for the pane has its name above it, and is broken into lines.
  const wide = [...pane.querySelectorAll(".rule")].filter((own) => own.firstChild.offsetWidth > own.parentNode.clientWidth - 16);
  for (const own of wide) own.firstChild.classList.add("wide");
}

/** Makes `node` the goal that rules and typed tactics apply to. */
function select(node) {
  const isNew = selected !== (node ? key(node.at) : null);
  selected = node ? key(node.at) : null;
  for (const own of $("#tree").querySelectorAll("[data-goal]")) own.classList.toggle("selected", own.dataset.goal === selected);
  drawRules();
  $("#goal").hidden = !node;
  if (isNew) fill($("#tactic .problem"));
  if (!node) return;
  const entry = ({ name, position, text, value }) => {
    const choose = ({ currentTarget }) => actions.choose(node, { hypothesis: position }, currentTarget);
    return button("entry", choose, el("code", name), " : ", formula(text), value && [" ≝ ", formula(value)]);
  };
  const { failed, sequent } = node;
  const failure = failed && el("div.problem", el("p", el("code", failed.tactic), " no longer works here."), problem(failed.error));
  fill($("#context"), sequent.hypotheses.map(entry), el(".wanted", el(".turnstile", `${style.turnstile} `), formula(sequent.goal)), failure);
}

function resize() {
  const [canvas, drawn] = [$("#canvas"), $("#tree")];
  const scale = (factor) => drawn.style.setProperty("--zoom", factor);
  scale(zoom ?? 1);
  align(drawn);
  if (zoom !== null || !drawn.firstChild) return;
  const room = Math.min((canvas.clientWidth - 64) / drawn.firstChild.offsetWidth, (canvas.clientHeight - 48) / drawn.firstChild.offsetHeight);
  scale(Math.min(1.2, Math.max(0.75, room)));
  align(drawn);
}

function drawTree() {
  const { at, part } = $("#tree").contains(document.activeElement) ? document.activeElement.dataset : {};
  const root = book.current?.tree;
  fill($("#tree"), root && tree(root, null, actions));
  const goals = [...$("#tree").querySelectorAll("[data-goal]")].map((own) => own.dataset.goal);
  select(nodeAt(goals.includes(selected) ? selected : goals[0]));
  resize();
  const there = [...$("#tree").querySelectorAll("button[data-at]")].filter((own) => own.dataset.at === at);
  (there.find((own) => own.dataset.part === part) ?? there.at(-1))?.focus({ preventScroll: true });
}

function verdict({ error, open, verdict }) {
  if (error) return ["refused", "This statement no longer fits the file. ", problem(error)];
  if (!verdict) return ["", `${count(open, "open goal")}.`];
  if (!verdict.accepted) return ["refused", "No goal is left, but the script is refused. ", problem(verdict.error)];
  const { axioms } = verdict;
  return ["accepted", "✓ Proved. The kernel accepts this proof", axioms.length ? `, assuming ${axioms.join(", ")}.` : "."];
}

function leftovers({ stale, set_aside: aside }) {
  const moves = [...stale, ...aside];
  if (moves.length === 0) return null;
  const line = ({ at, tactic }) => `${"  ".repeat(at.length)}${tactic}\n`;
  const inOrder = (list) => list.toSorted((a, b) => key(a.at).localeCompare(key(b.at), "en", { numeric: true }));
  const why = "They rest on a rule or a lemma that has changed, or is not proved now. ";
  const discard = button("discard", () => attempt(() => change({ do: "discard" })), "Discard them");
  const summary = el("summary", `${count(moves.length, "step")} kept, but not part of the proof`);
  return el("details", summary, el("p", why, discard), el("pre", inOrder(stale).map(line), aside.map(line)));
}

function draw() {
  const { current, lemmas, history } = book;
  const tab = (lemma) => {
    const mark = isProved(lemma) ? el(".proved", "✓") : el(".pending", lemma.verdict || lemma.error ? "!" : String(lemma.open));
    const own = button("tab", () => attempt(() => change({ do: "show", lemma: lemma.name })), lemma.name, " ", mark);
    own.setAttribute("aria-current", lemma.name === current.name);
    return titled(own, lemma.statement ?? lemma.written);
  };
  fill($("#lemmas"), lemmas.map(tab));
  $("#back").disabled = history.back === 0;
  $("#forward").disabled = history.forward === 0;
  $("#save").disabled = !lemmas.some(isProved);
  $("#lemma").hidden = !current;
  $("#welcome").hidden = Boolean(current);
  if (current) {
    const [kind, ...told] = verdict(current);
    fill($("#claim"), el("b", "Lemma "), `(${current.name}).\u2002`, formula(current.statement ?? current.written));
    fill($("#verdict"), told).className = kind;
    fill($("#leftovers"), leftovers(current));
  }
  drawTree();
  if (!current && $("#statement").hidden) state(null);
}

/** Opens the form for a new lemma, or for the statement of an old one. */
function state(old) {
  const form = $("#statement");
  const { lemma, statement, cancel } = form.elements;
  const unused = (number) => (book.lemmas.some((own) => own.name === `lemma${number}`) ? unused(number + 1) : `lemma${number}`);
  Object.assign(lemma, { value: old?.name ?? "", placeholder: unused(1), readOnly: Boolean(old) });
  statement.value = old?.written ?? "";
  cancel.hidden = !book.current;
  fill($(".problem", form));
  form.hidden = false;
  form.onsubmit = (event) => {
    event.preventDefault();
    const body = { do: old ? "restate" : "state", lemma: lemma.value.trim() || lemma.placeholder, statement: statement.value };
    const work = async () => {
      await change(body);
      form.hidden = true;
    };
    attempt(work, (error) => fill($(".problem", form), problem(error)));
  };
  statement.focus();
}

function view(name) {
  for (const own of ["proofs", "query"]) {
    $(`#${own}`).hidden = own !== name;
    $(`#show-${own}`).setAttribute("aria-pressed", own === name);
  }
  if (name === "query") return $("#ask input").focus();
  resize();
  resume();
}

function escape() {
  if (book.current) $("#statement").hidden = true;
  if ($("#proofs").hidden) $("#show-query").focus();
  else resume();
}

async function save() {
  const { path, name, roots, lemmas, script } = await request({ do: "save" });
  const dialog = $("#saved");
  const quoted = (text) => (/^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  fill($(".where", dialog), `The script of ${count(lemmas, "proved lemma")} is in `, el("code", name), ". To check it:");
  fill($(".command", dialog), ["plumbago check", ...roots.map((root) => `-I ${quoted(root)}`), quoted(path)].join(" "));
  fill($(".script", dialog), script);
  URL.revokeObjectURL($("a", dialog).href);
  Object.assign($("a", dialog), { download: name, href: URL.createObjectURL(new Blob([script])) });
  dialog.showModal();
}

const typed = $("#tactic");
const tellTyped = (error) => fill($(".problem", typed), problem(error));

function runTyped(tactic) {
  const work = async () => {
    await change({ do: "move", at: nodeAt(selected).at, tactic });
    typed.reset();
    fill($(".problem", typed));
    typed.elements.tactic.focus();
  };
  attempt(work, tellTyped);
}

typed.onsubmit = (event) => {
  event.preventDefault();
  runTyped(typed.elements.tactic.value);
};
typed.elements.step.onclick = () => {
  const trace = () => request({ do: "step", at: nodeAt(selected).at, tactic: typed.elements.tactic.value });
  if (typed.reportValidity()) attempt(async () => step(await trace(), runTyped), tellTyped);
};

function magnify(factor) {
  const now = Number($("#tree").style.getPropertyValue("--zoom"));
  zoom = factor && Math.min(2.5, Math.max(0.3, now * factor));
  resize();
}

function flipTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  localStorage.theme = dataset.theme = isDark ? "light" : "dark";
}

const commands = {
  "show-proofs": () => view("proofs"),
  "show-query": () => view("query"),
  "new-lemma": () => (view("proofs"), state(null)),
  restate: () => state(book.current),
  delete: ({ currentTarget }) =>
    menu.open(currentTarget, menu.choice("Delete this lemma", "", "with its proof", () => attempt(() => change({ do: "delete" })))),
  back: () => attempt(() => change({ do: "back" }, nodeAt(selected)?.at)),
  forward: () => attempt(() => change({ do: "forward" }, nodeAt(selected)?.at)),
  save: () => attempt(save),
  larger: () => magnify(1.15),
  smaller: () => magnify(1 / 1.15),
  fit: () => magnify(null),
  theme: flipTheme,
  help: () => $("#manual").showModal(),
};
for (const [id, command] of Object.entries(commands)) $(`#${id}`).onclick = command;
$("#statement").elements.cancel.onclick = escape;
addEventListener("resize", resize);
keys.listen({
  escape,
  undo: (at) => attempt(() => change({ do: "undo", at: nodeAt(at).at })),
  flip: (at) => actions.fold(nodeAt(at), !nodeAt(at).step.folded),
});

if (localStorage.theme) document.documentElement.dataset.theme = localStorage.theme;
attempt(() => change({ do: "show", lemma: location.hash.slice(1) }));
