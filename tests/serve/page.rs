//! The page, in a real browser.

use crate::browser::Browser;
use crate::server::Server;

const GOAL: &str = ".open [data-part=goal]";
const CHOICE: &str = "#menu .choice";

fn state(page: &mut Browser, name: &str, statement: &str) {
    page.click("#new-lemma", "");
    page.write(statement);
    page.click("#statement [name=lemma]", "");
    page.enter(name);
}

#[track_caller]
fn assert_proved(page: &mut Browser) {
    assert_eq!(page.text("#verdict"), "✓ Proved. The kernel accepts this proof.");
    assert!(page.texts(".open, #alert").is_empty());
}

#[test]
#[ignore = "needs chromium"]
fn clicks_alone_prove_that_zero_is_a_right_unit() {
    let mut server = Server::numbers();
    let page = &mut Browser::open(&server);
    page.photograph("start");
    assert!(page.text("#rules").contains("X ∈ [Y | L]"));
    state(page, "add_zero", "nat(X) → add(X, z, X)");
    for (clicked, chosen) in [
        (GOAL, "Take an arbitrary"),
        (GOAL, "Assume the premise"),
        (".target", "Induction on nat(X)"),
    ] {
        page.click(clicked, "nat(X)");
        page.photograph("menu");
        page.click(CHOICE, chosen);
    }
    // The second case first. Where only one rule applies, a click applies it.
    page.click(GOAL, "add(s(N), z, s(N))");
    assert!(page.text("#rules .inductive").contains("add(N, z, N)"));
    page.photograph("induction");
    page.click(GOAL, "add(N, z, N)");
    page.click(GOAL, "add(z, z, z)");
    assert_proved(page);

    page.click("#tree .step", "Add-S");
    page.click(CHOICE, "Undo from here");
    for _ in 0..2 {
        assert_eq!(page.texts(GOAL), ["add(s(N), z, s(N))"]);
        assert_eq!(page.texts("#tree .step"), ["Add-Z", "Induction", "→R", "∀R"]);
        page.reload();
    }
    page.click("#rules .rule", "Add-S");
    server.restart(|_| ());
    page.click(GOAL, "add(N, z, N)");
    assert!(page.text("#alert").contains("The server does not answer"));
    page.visit(&server);
    page.click(GOAL, "add(N, z, N)");
    assert_proved(page);
    assert!(page.text("#rules .lemmas").contains("add_zero"));
    page.photograph("proved");

    page.click(".toggle", "Case Nat-S");
    page.reload();
    assert_eq!(page.texts(".folded .tally"), ["2 steps"]);
    page.click(".folded", "");
    assert!(page.texts("#tree .step").contains(&"IH".into()));

    page.click("#save", "");
    assert_eq!(page.text("#saved .script"), server.read("numbers_proofs.ma"));
    page.photograph("saved");
    let run = server.plumbago("check --deny-axioms --format json numbers_proofs.ma").expect(0);
    assert!(run.with_status("accepted").contains(&"numbers_proofs.add_zero".into()));
}

#[test]
#[ignore = "needs chromium"]
fn typed_tactics_prove_a_lemma_of_the_library() {
    let server = Server::library("nat/arithmetic.ma");
    let page = &mut Browser::open(&server);
    state(page, "commutes", "\\forall n, m. n + m = m + n");
    page.press("t");
    page.enter("#n #m elim n");
    page.enter(">add_zeero");
    assert!(page.text("#tactic .problem").contains("did you mean add_zero?"));
    page.photograph("error");
    page.evaluate("document.activeElement.select()");
    for tactic in [">add_zero", "%", "#p #IH", ">add_succ"] {
        page.enter(tactic);
    }
    page.photograph("library");
    page.enter("<IH %");
    assert_proved(page);
    page.press("^s");
    server.plumbago("check --deny-axioms nat/arithmetic_proofs.ma").expect(0);
    assert!(server.read("nat/arithmetic_proofs.ma").contains("lemma commutes"));
}

#[test]
#[ignore = "needs chromium"]
fn the_keyboard_alone_proves_undoes_and_asks() {
    let server = Server::numbers();
    let page = &mut Browser::open(&server);
    page.enter("nat(X) -> exists Y. Y > X");
    page.press("Enter ArrowDown ArrowDown Enter ] Enter");
    page.enter("s(nothing)");
    assert!(page.text("#menu .problem").contains("no symbol"));
    page.photograph("witness");
    page.press("Escape ArrowLeft Enter");
    assert!(page.text("#tree").contains("∃L"));
    page.press("u");
    assert!(!page.text("#tree").contains("∃L"));
    page.press("^z Enter");
    page.enter("s(Y)");
    page.press("Enter Enter Enter");
    page.enter("s(z)");
    page.press("Enter");
    assert_proved(page);
    page.press("ArrowUp f");
    assert_eq!(page.texts(".folded .tally"), ["2 steps"]);

    page.press("q");
    page.enter("add(X, Y, s(s(z)))");
    assert_eq!(page.texts(".answer h3")[2], "Answer 3. X = s(s(z)),\u{2002}Y = z");
    assert_eq!(page.texts(".answer:last-of-type .step"), ["Add-Z", "Add-S", "Add-S"]);
    page.photograph("query");
}

#[test]
#[ignore = "needs chromium"]
fn a_tactic_of_hitac_is_stepped_and_its_boxes_unfold() {
    let server = Server::library("showcase/tactics.ma");
    let page = &mut Browser::open(&server);
    state(page, "turn", "∀P, Q : Prop. P ∧ Q → Q ∧ P");
    page.press("t");
    page.enter("#P #Q");
    page.write("[open] REPEAT take_apart ; [split] % ; assumption ⊗ id");
    page.click("#tactic button", "Step");
    page.press("ArrowRight");
    assert!(page.text("#stepper .event").contains("Enter"));
    page.press("ArrowRight ArrowRight ArrowRight");
    page.photograph("stepper");
    page.click("#stepper button", "Apply");
    assert_eq!(page.texts(GOAL), ["P"]);
    for title in ["inside", "open", "split"] {
        assert!(!page.texts("#tree .label").contains(&"assumption".into()));
        page.click(".toggle[aria-expanded=false]", title);
    }
    assert!(page.texts("#tree .label").contains(&"assumption".into()));
    page.photograph("boxes");
    page.click(".toggle[aria-expanded=true]", "hitac");
    assert!(page.texts(".box").is_empty());
}

#[test]
#[ignore = "needs chromium"]
fn names_and_render_declarations_are_text() {
    let text = r#""<b id=x>*)</b>": p(a). "Again": p(f(X)) :- p(X). render p(X) as "<i id=x>{X}</i> &amp;"."#;
    let server = Server::of("<u>.rules", text);
    let page = &mut Browser::open(&server);
    page.enter("p(X) -> p(X)");
    page.press("Enter 3 Enter");
    (0..3).for_each(|_| page.click(GOAL, ""));
    page.press("1");
    assert_proved(page);
    assert!(
        page.text("#tree").contains("Case <b id=x>*)</b>")
            && page.text("#tree").contains("<i id=x>a</i> &amp;")
    );
    page.press("q");
    page.enter("p(a)");
    assert!(page.text("#answers").contains("<b id=x>*)</b><i id=x>a</i> &amp;"));
    assert_eq!(page.text("#file"), "<u>.rules");
    assert_eq!(page.evaluate("document.querySelectorAll('#x').length"), 0);
}
