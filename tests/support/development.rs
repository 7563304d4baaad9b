//! A generated development that is heavy in implicit arguments, in our language and in Coq's. The
//! two have the same terms, with a hole for each implicit argument.

/// Each definition, after the types, as its parameters and its body. `_` is a hole.
const BASIS: [(&str, &str, &str); 8] = [
    ("id", "(A:Type) (x:A)", "x"),
    ("const", "(A:Type) (B:Type) (x:A) (y:B)", "x"),
    ("compose", "(A:Type) (B:Type) (C:Type) (g:B→C) (f:A→B) (x:A)", "g (f x)"),
    ("first", "(A:Type) (B:Type) (p:prod A B)", "match p with [ pair a b ⇒ a ]"),
    ("second", "(A:Type) (B:Type) (p:prod A B)", "match p with [ pair a b ⇒ b ]"),
    ("swap", "(A:Type) (B:Type) (p:prod A B)", "pair _ _ (second _ _ p) (first _ _ p)"),
    ("default", "(A:Type) (d:A) (o:option A)", "match o with [ None ⇒ d | Some a ⇒ a ]"),
    ("head", "(A:Type) (l:list A)", "match l with [ nil ⇒ None A | cons a r ⇒ Some _ a ]"),
];

const MATITA: &str = "\
inductive nat : Type ≝ O : nat | S : nat → nat.
inductive prod (A:Type) (B:Type) : Type ≝ pair : A → B → prod A B.
inductive option (A:Type) : Type ≝ None : option A | Some : A → option A.
inductive list (A:Type) : Type ≝ nil : list A | cons : A → list A → list A.
inductive vector (A:Type) : nat → Type ≝ vnil : vector A O | vcons : ∀n. A → vector A n → vector A (S n).
inductive same (A:Type) (x:A) : A → Prop ≝ refl : same A x x.
let rec map (A:Type) (B:Type) (f:A→B) (l:list A) on l : list B ≝ match l with [ nil ⇒ nil ? | cons a r ⇒ cons ? (f a) (map ? ? f r) ].
let rec append (A:Type) (l:list A) (m:list A) on l : list A ≝ match l with [ nil ⇒ m | cons a r ⇒ cons ? a (append ? r m) ].
definition cong (A:Type) (B:Type) (f:A→B) (x:A) (y:A) (e:same A x y) : same B (f x) (f y) ≝ match e return λz,_. same B (f x) (f z) with [ refl ⇒ refl ? ? ].
";

const COQ: &str = "\
Set Asymmetric Patterns.
Inductive nat : Type := O : nat | S : nat -> nat.
Inductive prod (A:Type) (B:Type) : Type := pair : A -> B -> prod A B.
Inductive option (A:Type) : Type := None : option A | Some : A -> option A.
Inductive list (A:Type) : Type := nil : list A | cons : A -> list A -> list A.
Inductive vector (A:Type) : nat -> Type := vnil : vector A O | vcons : forall n, A -> vector A n -> vector A (S n).
Inductive same (A:Type) (x:A) : A -> Prop := refl : same A x x.
Fixpoint map (A:Type) (B:Type) (f:A->B) (l:list A) : list B := match l with nil => nil _ | cons a r => cons _ (f a) (map _ _ f r) end.
Fixpoint append (A:Type) (l:list A) (m:list A) : list A := match l with nil => m | cons a r => cons _ a (append _ r m) end.
Definition cong (A:Type) (B:Type) (f:A->B) (x:A) (y:A) (e:same A x y) : same B (f x) (f y) := match e in same _ _ z return same B (f x) (f z) with refl => refl _ _ end.
";

/// The name, parameters and body of the definition on a line. Each uses some before it.
fn definition(line: usize) -> (String, &'static str, String) {
    let (round, before) = (line / 5, (line / 5).checked_sub(1));
    let earlier =
        |stem: &str, or: &str| before.map_or(or.to_owned(), |round| format!("{stem}{round}"));
    let (stem, parameters, body) = match line % 5 {
        0 => (
            "f",
            "(n:nat)",
            format!(
                "compose _ _ _ (first _ _) (swap _ _) (pair _ _ (Some _ n) (id _ ({} n)))",
                earlier("f", "S")
            ),
        ),
        1 => (
            "l",
            "",
            format!(
                "append _ (map _ _ f{round} (cons _ O (cons _ (S O) (nil _)))) (map _ _ (const _ _ O) {})",
                earlier("l", "(nil nat)")
            ),
        ),
        2 => (
            "p",
            "",
            format!(
                "swap _ _ (pair _ _ (default _ O (head _ l{round})) (map _ _ (Some _) l{round}))"
            ),
        ),
        3 => (
            "v",
            "(n:nat)",
            format!(
                "vcons _ _ (second _ _ p{round}) (vcons _ _ (f{round} n) (vcons _ _ (id _ n) (vnil _)))"
            ),
        ),
        _ => (
            "e",
            "(x:nat) (y:nat) (h:same _ x y)",
            format!(
                "cong _ _ (pair _ _ l{round}) _ _ (cong _ _ v{round} _ _ (cong _ _ (id _) _ _ h))"
            ),
        ),
    };
    (format!("{stem}{round}"), parameters, body)
}

fn definitions(lines: usize) -> impl Iterator<Item = (String, &'static str, String)> {
    let basis = BASIS
        .into_iter()
        .map(|(name, parameters, body)| (name.to_owned(), parameters, body.to_owned()));
    basis.chain((0..lines).map(definition))
}

/// The basis, and then `lines` definitions.
pub fn in_matita(lines: usize) -> String {
    let line = |(name, parameters, body)| {
        format!("definition {name} {parameters} ≝ {body}.\n").replace('_', "?")
    };
    MATITA.to_owned() + &definitions(lines).map(line).collect::<String>()
}

pub fn in_coq(lines: usize) -> String {
    let line = |(name, parameters, body)| {
        let line = format!("Definition {name} {parameters} := {body}.\n");
        line.replace('→', "->").replace('⇒', "=>").replace('[', "").replace(']', "end")
    };
    COQ.to_owned() + &definitions(lines).map(line).collect::<String>()
}

/// The basis, and a definition of `term`.
pub fn defining(term: &str) -> String {
    in_matita(0) + &format!("definition it ≝ {term}.\n")
}

type OfSize = fn(usize) -> String;

/// Terms whose implicit arguments, written out, are exponential or quadratic; each with a size.
pub const HARD: [(&str, usize, OfSize); 4] = [
    ("id id … id", 40, |size| format!("{} O", "(id ?) ".repeat(size))),
    ("nested pairs", 30, |size| format!("{}O{}", "pair ? ? O (".repeat(size), ")".repeat(size))),
    ("doubled pairs", 30, |size| {
        let doubling = (0..size).map(|at| format!("let x{} ≝ pair ? ? x{at} x{at} in ", at + 1));
        format!("let x0 ≝ O in {}x{size}", doubling.collect::<String>())
    }),
    ("a vector", 1000, |size| {
        format!("{}vnil ?{}", "vcons ? ? O (".repeat(size), ")".repeat(size))
    }),
];
