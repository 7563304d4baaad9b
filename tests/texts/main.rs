//! The commands on `.ma` files.

mod checking;
mod hostile;
mod other_commands;
#[path = "../support/mod.rs"]
mod support;

use support::{Run, run_in};

/// A folder with some files, in which commands are run.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    fn run(&self, line: &str) -> Run {
        run_in(self.0.path(), line)
    }
}

const BASE: &str = r#"
inductive eq (A:Type) (x:A) : A → Prop ≝ refl : eq A x x.
notation "a = b" non associative with precedence 45 for @{ 'eq $a $b }.
interpretation "equality" 'eq a b = (eq ? a b).
inductive both (A,B:Prop) : Prop ≝ conj : A → B → both A B.
inductive nat : Type ≝ O : nat | S : nat → nat.
let rec plus n m ≝ match n with [ O ⇒ m | S p ⇒ S (plus p m) ].
notation "a + b" left associative with precedence 55 for @{ 'plus $a $b }.
interpretation "sum" 'plus a b = (plus a b).
lemma zero_plus : ∀n. 0 + n = n. #n % qed.
"#;
