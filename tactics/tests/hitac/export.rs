//! JSON and SVG. The pictures are left in Cargo's folder for test output, to be looked at.

use plumbago_tactics::hitac::*;
use serde_json::json;

use crate::table::*;

type Recorded = Derivation<Description, Description, Described<Name>>;

fn written(text: &str) -> Description {
    Description::new(text).at(Span {
        file: "a \"b\".ma".into(),
        line: 3,
        column: 2,
        start: 40,
        end: 45,
    })
}

/// Records lines `(text, goal, premises)`. The text `[` opens the label in second place, and `]` closes one.
fn record(root: Name, script: &[(Name, Name, &[Name])], open: &[Name]) -> Recorded {
    let mut recorder = Recorder::new(&[root], Describe::describe);
    for (text, goal, premises) in script {
        match *text {
            "[" => recorder.open_label(written(goal)),
            "]" => recorder.close_label().unwrap(),
            _ => recorder.step(written(text), goal, premises, Describe::describe).unwrap(),
        }
    }
    recorder.finish(&Description::new("by unification"), |goal| open.contains(goal))
}

fn induction() -> Recorded {
    let (root, all) = ("⊢ ∀n, m: ℕ. n + m = m + n", "n: ℕ\n⊢ ∀m: ℕ. n + m = m + n");
    let (base, base2) = ("⊢ ∀m: ℕ. O + m = m + O", "m: ℕ\n⊢ m = m + O");
    let (step, step2) =
        ("⊢ ∀p. P p → P (S p)", "p: ℕ\nIH: ∀m: ℕ. p + m = m + p\nm: ℕ\n⊢ S p + m = m + S p");
    let (left, right) = ("⊢ S p + m = ?k", "⊢ ?k = m + S p");
    let script: &[(Name, Name, &[Name])] = &[
        ("[", "plus_commutes", &[]),
        ("#n", root, &[all]),
        ("[", "induction", &[]),
        ("elim n", all, &[base, step]),
        ("[", "base case", &[]),
        ("#m normalize", base, &[base2]),
        ("//", base2, &[]),
        ("]", "", &[]),
        ("[", "step case", &[]),
        ("#p #IH #m", step, &[step2]),
        ("[", "rewrite", &[]),
        ("@trans_eq", step2, &["⊢ ℕ", left, right]),
        (">IH", left, &["⊢ S (m + p) = ?k"]),
        ("]", "", &[]),
        ("%", "⊢ S (m + p) = ?k", &[]),
    ];
    record(root, script, &[right])
}

const HOSTILE: Name = "</text><script>alert(\"&amp;\")</script>]]>\u{0}\u{ffff}";

fn awkward() -> Recorded {
    let wide = "自然数の加法は可換である。自然数の加法は可換である。自然数の加法は可換である。";
    let long = "H: a ⟹ b ⟹ c\n⊢ sigma_p (S n) (λi. leb (S i) n ∧ primeb i) (λi. log p (exp i (S k))) ≤ e\u{301} * n";
    let tall = "h1: A\nh2: A\nh3: A\nh4: A\nh5: A\nh6: A\nh7: A\nh8: A\nh9: A\n⊢ A";
    let script: &[(Name, Name, &[Name])] = &[
        ("[", HOSTILE, &[]),
        ("分割", wide, &[long, HOSTILE, tall, ""]),
        ("]", "", &[]),
        (HOSTILE, HOSTILE, &[]),
        ("[", "a title that is much wider than its box", &[]),
        ("", long, &[]),
    ];
    record(wide, script, &[tall, ""])
}

#[test]
fn json_has_the_goals_boxes_and_steps() {
    let derivation = validate(&ABC, &example_hiproof(), vec![], vec!["γ1"]).unwrap().derivation;
    let step = |text, goal, to: &[usize], within| {
        json!({ "kind": "atom", "text": text, "span": null,
                "goal": goal, "subgoals": to, "box": within })
    };
    let expected = json!({
        "term": "([l] a ; b ⊗ id) ; ([m] c)",
        "inputs": [0],
        "outputs": [],
        "goals": (["γ1", "γ2", "γ3"].map(|text| json!({ "text": text, "span": null }))),
        "boxes": (["l", "m"].map(|text| json!({ "text": text, "span": null, "parent": null }))),
        "steps": [step("a", 0, &[1, 2], 0), step("b", 1, &[], 0), step("c", 2, &[], 1)],
    });
    assert_eq!(derivation.to_json(), expected);
}

#[test]
fn json_keeps_spans_nesting_and_text() {
    let exported = induction().to_json();
    let span = json!({ "file": "a \"b\".ma", "line": 3, "column": 2, "start": 40, "end": 45 });
    assert_eq!(exported["boxes"][2], json!({ "text": "base case", "parent": 1, "span": span }));
    let open = exported["outputs"][0].as_u64().unwrap() as usize;
    assert_eq!(exported["goals"][open]["text"], "⊢ ?k = m + S p");
    assert_eq!(awkward().to_json()["boxes"][0]["text"], HOSTILE);
}

/// Checks that the picture is XML, that nodes stay apart and on the page, and that no box cuts a node or another box.
fn check(name: &str, svg: &str) {
    std::fs::write(format!("{}/hiproof-{name}.svg", env!("CARGO_TARGET_TMPDIR")), svg).unwrap();
    let document = roxmltree::Document::parse(svg).unwrap();
    let rectangles: Vec<_> = (document.descendants().filter(|node| node.has_tag_name("rect")))
        .map(|node| {
            let [x, y, w, h] = ["x", "y", "width", "height"]
                .map(|key| node.attribute(key).map_or(0.0, |n| n.parse().unwrap()));
            let class =
                node.attribute("class").or(node.parent().unwrap().attribute("class")).unwrap();
            (class == "page" || class.starts_with("box"), [x, y, x + w, y + h])
        })
        .collect::<Vec<(bool, [f64; 4])>>();
    for (index, (is_frame, a)) in rectangles.iter().enumerate() {
        for (_, b) in &rectangles[index + 1..] {
            let apart = a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1];
            let inside = a[0] < b[0] && a[1] < b[1] && b[2] < a[2] && b[3] < a[3];
            assert!((apart && index > 0) || (*is_frame && inside), "{name}: {a:?} and {b:?}");
        }
    }
}

#[test]
fn pictures_are_well_formed_and_nothing_overlaps() {
    check(
        "paper",
        &validate(&ABC, &example_hiproof(), vec![], vec!["γ1"]).unwrap().derivation.to_svg(),
    );
    check("induction", &induction().to_svg());
    check("awkward", &awkward().to_svg());
    check("empty", &S::empty().without_goals().unwrap().to_svg());
    let bare = S::label("l", S::id()).tensor(S::id()).tensor(example_hiproof()).tensor(S::solved());
    check("bare", &bare.without_goals().unwrap().to_svg());
}

#[test]
fn text_stays_text_and_wide_characters_get_room() {
    let svg = awkward().to_svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script")));
    assert!(
        document
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.starts_with("</text><script>")))
    );
    assert!(document.descendants().any(|node| node.attribute("data-file") == Some("a \"b\".ma")));

    let width = |text| {
        let svg = S::atom(text, 0).without_goals().unwrap().to_svg();
        roxmltree::Document::parse(&svg)
            .unwrap()
            .root_element()
            .attribute("width")
            .unwrap()
            .to_owned()
    };
    assert_eq!(width("自然数"), width("abcdef"));
    assert_eq!(width("e\u{301}e\u{301}"), width("ee"));
    assert_ne!(width("自然数"), width("abc"));
}
