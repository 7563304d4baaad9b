//! Deferred proofs, trust, instantiation and realisation, as an audit sees them.

use plumbago_kernel::*;

use crate::rules::PRELUDE;
use crate::script::Script;

fn axioms(constant: &Constant) -> Vec<String> {
    Audit::of([constant.clone().into()])
        .unwrap()
        .axioms()
        .iter()
        .map(|axiom| axiom.name().to_string())
        .collect()
}

#[test]
fn nothing_is_audited_while_a_proof_is_outstanding_or_wrong() {
    let mut script = Script::new(PRELUDE);
    let (claim, proof) = (script.parse("False"), script.parse("I"));
    let (wrong, job) =
        script.checker.theorem(Statement::new("wrong", claim.clone()), proof).unwrap();
    let user = script.checker.define(Statement::new("user", claim), wrong.term()).unwrap();
    let audit = || Audit::of([user.clone().into()]);
    assert_eq!(audit().err().unwrap().rule(), Rule::Unproved);
    let job = std::thread::spawn(move || job.run().err().map(|_| job)).join().unwrap().unwrap();
    assert_eq!(audit().err().unwrap().rule(), Rule::Unproved);
    job.trust();
    assert_eq!(audit().unwrap().unchecked(), [(wrong.into(), Basis::Trusted)]);
}

#[test]
fn whatever_is_trusted_or_waived_shows_with_its_chain() {
    let mut script = Script::new(PRELUDE);
    script
        .run(
            "waive guard def spin : nat -> False := fix f : nat -> False on 0 := f.
        theorem middle : False := spin O. def top : False := middle.",
        )
        .unwrap();
    let audit = Audit::of([script.constant("top").into()]).unwrap();
    let [(spin, Basis::Waived(waivers))] = audit.unchecked() else { panic!("one waiver") };
    assert!(waivers.guard && !waivers.universes);
    assert_eq!(
        audit.chain(spin),
        ["top", "middle", "spin"].map(|name| Global::from(script.constant(name)))
    );

    let (claim, proof) = (script.parse("False"), script.parse("I"));
    let trusted =
        script.checker.trusting().define(Statement::new("trusted", claim), proof).unwrap();
    assert_eq!(
        Audit::of([trusted.clone().into()]).unwrap().unchecked(),
        [(trusted.into(), Basis::Trusted)]
    );
}

const MODELS: &str = "
    def T1 : Set := True. def same1 : forall (x : T1) (y : T1), eq T1 x y :=
      fun (x : T1) (y : T1) => match x in True as a return eq T1 a y with | I => match y in True as b return eq T1 I b with | I => refl T1 I end end.
    def T2 : Set := bool. def same2 : nat := O. axiom T3 : Set. axiom same3 : forall (x : T3) (y : T3), eq T3 x y.";

const SIGNATURE: &str = "axiom T : Set. axiom same : forall (x : T) (y : T), eq T x y.
    def copy : T -> T := fun (x : T) => x.
    theorem lemma : forall (x : T) (y : T), eq T y x := fun (x : T) (y : T) => same y x.";

/// The script with [`MODELS`] and then [`SIGNATURE`], and the moment between them.
fn with_signature() -> (Script, Moment) {
    let mut script = Script::new(&format!("{PRELUDE} {MODELS}"));
    let horizon = script.checker.environment().now();
    script.run(SIGNATURE).unwrap();
    (script, horizon)
}

/// Maps `T` and `same` to those of a model.
fn model(script: &Script, number: u32) -> impl FnMut(&Global) -> Option<Global> {
    move |source| {
        script
            .globals
            .contains_key(&format!("{}{number}", source.name()))
            .then(|| script.constant(&format!("{}{number}", source.name())).into())
    }
}

#[test]
fn a_theorem_is_instantiated_only_at_what_fits_its_assumptions() {
    let (mut script, horizon) = with_signature();
    let claims =
        [1, 2, 3].map(|n| script.parse(&format!("forall (x : T{n}) (y : T{n}), eq T{n} y x")));
    let instance = |number, claim: &Term| {
        let statement = Statement::new("instance", claim.clone());
        Instantiation::new(script.checker.clone(), horizon).theorem(
            &script.constant("lemma"),
            statement,
            &mut model(&script, number),
        )
    };
    assert!(axioms(&instance(1, &claims[0]).unwrap()).is_empty());
    assert_eq!(axioms(&instance(3, &claims[2]).unwrap()), ["T3", "same3"]);
    assert_eq!(instance(2, &claims[1]).unwrap_err().rule(), Rule::Fit);
    assert_eq!(instance(1, &claims[1]).unwrap_err().rule(), Rule::Fit);
    // Moving the type and leaving the assumption about it is no instantiation.
    let mut only_type =
        |source: &Global| (source.name().as_str() == "T").then(|| script.constant("T2").into());
    let statement = Statement::new("instance", claims[1].clone());
    let moved = Instantiation::new(script.checker.clone(), horizon).theorem(
        &script.constant("lemma"),
        statement,
        &mut only_type,
    );
    assert_eq!(moved.unwrap_err().rule(), Rule::Fit);
}

#[test]
fn a_definition_is_copied_only_letter_for_letter() {
    let (mut script, horizon) = with_signature();
    let [ty, same, other] =
        ["T2 -> T2", "fun (x : T2) => x", "fun (x : T2) => O"].map(|text| script.parse(text));
    let copy = |body| {
        let mut instantiation = Instantiation::new(script.checker.clone(), horizon);
        instantiation.definition(
            &script.constant("copy"),
            Statement::new("c", ty.clone()),
            body,
            &mut model(&script, 2),
        )
    };
    assert!(copy(same.clone()).unwrap().definition() == Some(&same));
    assert_eq!(copy(other).unwrap_err().rule(), Rule::Fit);
}

#[test]
fn an_assumption_is_realised_once_and_only_by_something_older() {
    let (mut script, horizon) = with_signature();
    script.run("def T4 : Set := T. def same4 : forall (x : T) (y : T), eq T x y := same.").unwrap();
    let realise = |name: &str, number| {
        let mut instantiation = Instantiation::new(script.checker.clone(), horizon);
        let [source, target] =
            [name, &format!("{name}{number}")].map(|name| Global::from(script.constant(name)));
        instantiation.fit(&source, &target, &mut model(&script, number))?;
        instantiation.realise()
    };
    assert_eq!(realise("same", 4).unwrap_err().rule(), Rule::Fit);
    assert_eq!(axioms(&script.constant("lemma")), ["T", "same"]);
    realise("T", 2).unwrap();
    assert_eq!(realise("same", 1).unwrap_err().rule(), Rule::Fit);
    assert_eq!(axioms(&script.constant("lemma")), ["same"]);
}

#[test]
fn an_inductive_type_is_fitted_only_by_one_that_can_do_as_much() {
    let fits = |source: &str, target: &str| {
        let mut script = Script::new(PRELUDE);
        let horizon = script.checker.environment().now();
        let [source, target] = [source, target].map(|text| {
            script.run(text).unwrap();
            let Kind::Inductive(inductive, _) = &script.globals["t"] else { unreachable!() };
            Global::from(inductive.block().clone())
        });
        Instantiation::new(script.checker, horizon).fit(&source, &target, &mut |_| None).is_ok()
    };
    let different = [
        ("inductive t : Set := | C : nat -> t.", "inductive t : Set := | C : bool -> t."),
        ("inductive t : Set := | C : t.", "inductive t : Set := | C : t | D : t."),
        ("inductive t : Set := | C : t -> t.", "coinductive t : Set := | C : t -> t."),
        ("inductive t : Set := | C : t.", "inductive t : Type@{lo} := | C : t."),
        ("inductive t : Set := | C : t | D : t.", "inductive t : Prop := | C : t | D : t."),
        (
            "inductive t : Set := | C : forall (x : nat := O), t.",
            "inductive t : Set := | C : forall (x : nat := two), t.",
        ),
        ("plain record t : Set := | C : nat -> t.", "record t : Set := | C : nat -> t."),
        (
            "inductive t (F : nat -> Set) : Set := | C : t F -> t F.",
            "inductive t (F : nat -> Set) : Set := | C : t (fun (n : nat) => F n) -> t F.",
        ),
        ("inductive t@{*i} : Set := .", "inductive t@{=i} : Set := ."),
        ("inductive t@{i} : Set := .", "inductive t@{i | i < lo} : Set := ."),
        ("uip inductive t : SProp := | C : t.", "inductive t : SProp := | C : t."),
    ];
    for (source, target) in different {
        assert!(fits(source, source) && !fits(source, target), "{source} {target}");
    }
    // A template only has smaller sorts than the type that it is used as.
    let monomorphic = "inductive t (A : Type@{lo}) : Type@{lo} := .";
    assert!(fits(&format!("template {monomorphic}"), monomorphic));
}

/// An axiom of `Type(v) -> Type(u)` is realised by the identity, which needs `v <= u`.
#[test]
fn a_model_is_believed_only_where_its_constraints_hold() {
    let root = Environment::new(Theory::default());
    let [u, v, w] = ["u", "v", "w"].map(|name| root.fresh_level(name));
    let base = root.extend(&[], &[u, v], &[]).unwrap();
    let under = |levels: &[Level], constraints: &[Constraint]| {
        Checker::new(base.extend(&[], levels, constraints).unwrap())
    };
    let [small, large] = [u, v].map(|level| Term::sort(Sort::at(level)));
    let statement =
        |name: &str| Statement::new(name, Term::product("A", large.clone(), small.clone()));
    let realised = |checker: Checker, body: Term| {
        let model =
            checker.define(statement("model"), Term::lambda("A", large.clone(), body)).unwrap();
        let mut map = Instantiation::new(checker, root.now());
        let axiom = Checker::new(base.clone()).assume(statement("shrink")).unwrap();
        map.fit(&axiom.clone().into(), &model.into(), &mut |_| None).unwrap();
        map.realise().unwrap();
        axiom
    };
    let user = |checker: Checker, axiom: &Constant| {
        checker.define(statement("user"), axiom.term()).unwrap()
    };

    let shrink = realised(under(&[], &[Constraint(v, Order::AtMost, u)]), Term::var(0));
    let stronger = user(under(&[], &[Constraint(v, Order::Less, u)]), &shrink);
    let contrary = user(under(&[], &[Constraint(u, Order::Less, v)]), &shrink);
    assert_eq!(axioms(&stronger), [""; 0]);
    assert_eq!(axioms(&contrary), ["shrink"]);
    assert_eq!(axioms(&shrink), ["shrink"]);
    assert_eq!(Audit::of([stronger.into(), contrary.into()]).unwrap().axioms(), [shrink]);

    // A level of the model's own is no demand on a result, unless it orders the result's levels.
    let between = [Constraint(v, Order::AtMost, w), Constraint(w, Order::AtMost, u)];
    assert_eq!(axioms(&realised(under(&[w], &between[..1]), Term::sort(Sort::Prop))), [""; 0]);
    assert_eq!(axioms(&realised(under(&[w], &between), Term::var(0))), ["shrink"]);
}

#[test]
fn definitional_uip_is_an_assumption() {
    let script = Script::new(&format!(
        "{PRELUDE} uip inductive strictly (a : nat) : nat -> SProp := | srefl : strictly a a.
        inductive squashed (a : nat) : nat -> SProp := | qrefl : squashed a a.
        def with : SProp := strictly O O. def without : SProp := squashed O O."
    ));
    let listed = |name| Audit::of([script.constant(name).into()]).unwrap().definitional_uip().len();
    assert_eq!([listed("with"), listed("without")], [1, 0]);
}
