//! `.def` files.

use serde_json::{Value, json};

use crate::support::{plumbago_in, project, run_in};
use crate::{checked_again, folder};

const LOOP: &str =
    "Define coinductive p : nat -> prop by p 0 := p 1; p 1 := p 0; p 2 := p 2 /\\ false.
    #assert p 0 /\\ printstr \"{so\u{1b}[2J\".
    #assert p 2.
    #assert_not p 2.";

const ENDLESS: &str = "Kind n type. Type z n. Type s n -> n.
    Define up : n -> prop by up X := up (s X). #assert up z. #assert true.";

#[test]
fn each_assertion_is_a_declaration() {
    let folder = folder(&[("a.def", LOOP)]);
    let first = run_in(folder.path(), "check --format json a.def").expect(1);
    assert_eq!(first.with_status("accepted"), ["a.assertion_1"]);
    assert_eq!(first.with_status("rejected"), ["a.assertion_2 logic.refuted"]);
    assert_eq!(first.lines()[0]["output"], "{so\u{1b}[2J");
    assert_eq!(first.lines()[1]["span"]["line"], 3);
    let all = run_in(folder.path(), "check --format json --keep-going --assumptions -- a.def");
    assert_eq!(all.with_status("accepted"), ["a.assertion_1", "a.assertion_3"]);
    assert_eq!(all.summary()["axioms"], json!([]));
    let text = run_in(folder.path(), "check a.def").expect(1).out;
    assert!(text.starts_with("{so\\u{1b}[2J\nrejected") && text.contains("#assert p 2"), "{text}");
}

#[test]
fn what_is_outside_the_fragment_gets_no_verdict() {
    for (text, word) in [
        ("#assert nabla x, x = x.", "nabla"),
        ("#assert (x\\ x) = (y\\ y).", "lambda"),
        ("#debug on.", "#debug"),
        ("#include \"gone.def\".", "gone.def"),
    ] {
        let run = run_in(folder(&[("a.def", text)]).path(), "check --format json a.def").expect(2);
        assert!(run.lines()[0]["error"].as_str().unwrap().contains(word), "{}", run.out);
    }
    let folder = folder(&[("a.def", "Define p : prop by p := p -> false.")]);
    assert!(run_in(folder.path(), "check a.def").expect(1).out.contains("not stratified"));
}

#[test]
fn a_limit_gives_no_verdict_on_one_assertion() {
    let folder = folder(&[("a.def", ENDLESS)]);
    for limit in ["--steps 1000", "--memory 1", "--timeout 0.2 --steps 99999999999 --memory 99999"]
    {
        let line = format!("check --format json --keep-going {limit} a.def");
        let run = run_in(folder.path(), &line).expect(2);
        assert_eq!(run.with_status("undecided"), ["a.assertion_1 limit.logic"]);
        assert_eq!(run.with_status("accepted"), ["a.assertion_2"]);
    }
}

#[test]
fn a_file_is_included_once_from_beside_or_from_a_given_folder() {
    let folder = folder(&[
        ("src/a.def", "#include \"b.def\". #include \"../src/b.def\" \"a.def\". #assert p."),
        ("src/b.def", "#include \"c.def\"."),
        ("lib/c.def", "Define p : prop by p.\n#assert_not p."),
    ]);
    run_in(folder.path(), "check src/a.def").expect(2);
    let run = run_in(folder.path(), "check --format json -I lib src/a.def").expect(1);
    assert!(run.lines()[0]["file"].as_str().unwrap().ends_with("c.def"));
    let run = run_in(folder.path(), "check --format json --norec -I lib src/a.def").expect(0);
    assert_eq!(run.with_status("trusted"), ["a.assertion_1"]);
    assert_eq!(run.with_status("accepted"), ["a.assertion_2"]);
}

#[test]
fn a_folder_gives_the_same_output_on_any_number_of_threads() {
    let folder = folder(&[
        ("a.DEF", "#assert println 1."),
        ("b/c.def", LOOP),
        ("d.prove", "[a] => [a]"),
        ("e.rules", "p(a)."),
        ("f.ma", "axiom f : Prop."),
    ]);
    for (flags, accepted) in [("", 3), ("--keep-going", 7)] {
        let run =
            |threads| run_in(folder.path(), &format!("check --format json {flags} -j{threads} ."));
        let one = run(1).expect(1);
        assert_eq!(one.with_status("rejected"), ["b/c.assertion_2 logic.refuted"]);
        assert_eq!(one.summary()["accepted"], accepted);
        assert_eq!(one, run(4));
    }
}

#[test]
fn certificates_are_printed_as_text_that_is_accepted() {
    for name in ["connectives", "indexed", "loops"] {
        let (text, again) =
            checked_again(&project(&format!("logic/tests/search/holds/{name}.def")), 0);
        assert!(text.contains("theorem assertion_1 "));
        assert_eq!(again.summary()["axioms"], json!([]));
    }
    let names = "Kind t type. Type match, in t. Define p : t -> prop by p match. Define p_ind : prop by p_ind.
        #assert p match /\\ p_ind /\\ printstr \"*) (*\". #assert p in.";
    let folder = folder(&[("a.def", names)]);
    let (text, _) = checked_again(&folder.path().join("a.def"), 1);
    assert!(text.contains("(* This refutes: #assert p in *)"), "{text}");
    let objects = run_in(folder.path(), "export a.def").expect(1).lines();
    assert!(
        objects.iter().any(|object| object["name"] == "assertion_1" && object["kind"] == "theorem")
    );
}

#[test]
fn the_history_of_an_assertion_or_a_query_is_printed() {
    let folder = folder(&[("a.def", LOOP)]);
    let roles = |history: &Value| -> Vec<Value> {
        history["occurrences"]
            .as_array()
            .unwrap()
            .iter()
            .map(|occurrence| occurrence["occurrence"].clone())
            .collect()
    };
    let history = run_in(folder.path(), "export --history assertion_1 a.def").expect(0).summary();
    assert_eq!(roles(&history), ["root", "root", "looping"]);
    let asked =
        plumbago_in(folder.path(), ["query", "--history", "a.def", "p 0 /\\ p 1"]).expect(0);
    assert_eq!(roles(&asked.summary()), ["root", "root", "looping", "secondary"]);
    let picture = run_in(folder.path(), "export --history 2 --format svg a.def").expect(1).out;
    assert!(picture.contains("<svg") && picture.contains("p 2"));
    assert!(run_in(folder.path(), "export --history 4 a.def").expect(2).err.contains("it has 3"));
}
