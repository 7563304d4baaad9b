//! The constraint graph against a naive closure, and what keeps environments apart.

use plumbago_kernel::*;
use proptest::prelude::{any, prop};

use crate::property::for_all;

const COUNT: usize = 6;

/// For each pair: 0 if nothing follows, 1 for `<=`, 2 for `<`. Level 0 is `Set`.
fn closure(edges: &[(usize, u8, usize)]) -> [[u8; COUNT]; COUNT] {
    let mut order: [[u8; COUNT]; COUNT] =
        std::array::from_fn(|a| std::array::from_fn(|b| u8::from(a == b)));
    for _ in 0..2 * COUNT {
        for &(lower, strength, upper) in edges {
            for row in order.iter_mut().filter(|row| row[lower] > 0) {
                row[upper] = row[upper].max(row[lower].max(strength));
            }
        }
    }
    order
}

/// The last two levels are variables, and a constraint is global if it can be and the coin says so.
#[test]
fn the_order_on_levels_is_the_closure_of_the_constraints() {
    let orders =
        prop::sample::select(&[Order::Less, Order::AtMost, Order::AtMost, Order::Equal][..]);
    let constraint = (0..COUNT, orders, 0..COUNT, prop::bool::weighted(0.8));
    let cases = (
        prop::collection::vec(constraint, 0..6),
        any::<prop::sample::Index>(),
        prop::bool::weighted(0.25),
    );
    let mut cycles = 0;
    for_all(1200, cases, |(constraints, split, is_imported)| {
        let root = Environment::new(Theory::default());
        let [a, b, c] = ["a", "b", "c"].map(|name| root.fresh_level(name));
        let levels = [Level::SET, a, b, c, Level::variable(0), Level::variable(1)];
        let mut edges: Vec<_> = (1..COUNT).map(|at| (0, if at < 4 { 2 } else { 1 }, at)).collect();
        let (mut global, mut local) =
            (Vec::new(), LevelContext { variables: 2, constraints: Vec::new() });
        for (lower, order, upper, coin) in constraints {
            edges.push((lower, 1 + u8::from(order == Order::Less), upper));
            edges.extend((order == Order::Equal).then_some((upper, 1, lower)));
            let place =
                if lower.max(upper) < 4 && coin { &mut global } else { &mut local.constraints };
            place.push(Constraint(levels[lower], order, levels[upper]));
        }
        let expected = closure(&edges);
        // Some are added at once and the others one by one, and then perhaps imported.
        let (fixed, grown) = global.split_at(split.index(global.len() + 1));
        let environment = root.extend(&[], &[a, b, c], fixed).and_then(|base| {
            let grown = grown.iter().try_fold(base, |so_far, next| so_far.grow(&[], &[*next]))?;
            if is_imported { root.extend(&[grown.layer()], &[], &[]) } else { Ok(grown) }
        });
        let found = environment.and_then(|environment| {
            let checker = Checker::new(environment);
            let mut query = checker.query().with_levels(local);
            let mut below = |lower, by, upper| {
                query
                    .subtype(
                        &Term::sort(Sort::greatest([(lower, by)])),
                        &Term::sort(Sort::at(upper)),
                    )
                    .map(u8::from)
            };
            let pairs =
                levels.iter().flat_map(|lower| levels.iter().map(move |upper| (*lower, *upper)));
            pairs
                .map(|(lower, upper)| Ok(below(lower, 0, upper)? + below(lower, 1, upper)?))
                .collect::<Result<Vec<_>>>()
        });
        match found {
            Ok(found) => assert_eq!(found, expected.concat(), "{edges:?}"),
            Err(error) => {
                let (cycle, at) = (error.constraints(), |level| {
                    levels.iter().position(|known| *known == level).unwrap()
                });
                assert!(
                    error.rule() == Rule::UniverseCycle
                        && cycle.iter().any(|edge| edge.1 == Order::Less)
                );
                for (edge, next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                    assert!(
                        edge.2 == next.0
                            && expected[at(edge.0)][at(edge.2)] > u8::from(edge.1 == Order::Less)
                    );
                }
                cycles += 1;
            }
        }
    });
    assert!((200..1000).contains(&cycles), "{cycles}");
}

#[test]
fn a_declaration_is_used_only_where_its_constraints_hold() {
    let root = Environment::new(Theory::default());
    let [a, b] = ["a", "b"].map(|name| root.fresh_level(name));
    let [left, right] = [(a, b), (b, a)]
        .map(|(x, y)| root.extend(&[], &[a, b], &[Constraint(x, Order::Less, y)]).unwrap());
    let statement = Statement::new("small", Term::sort(Sort::at(b)));
    let small =
        Checker::new(left.clone()).define(statement, Term::sort(Sort::at(a))).unwrap().term();
    let rule_in = |environment: Environment| {
        Checker::new(environment).query().infer(&small).err().map(|e| e.rule())
    };

    assert_eq!(rule_in(root.extend(&[left.layer()], &[], &[]).unwrap()), None);
    assert_eq!(rule_in(right.clone()), Some(Rule::ForeignDeclaration));
    assert_eq!(right.extend(&[left.layer()], &[], &[]).err().unwrap().rule(), Rule::UniverseCycle);
    let [grown, sibling] = [0; 2].map(|_| left.grow(&[root.fresh_level("c")], &[]).unwrap());
    assert_eq!(rule_in(grown.clone()), None);
    assert!(grown.has(&grown.layer()) && !grown.has(&sibling.layer()) && !left.has(&grown.layer()));
    let undeclared = [Constraint(a, Order::Less, root.fresh_level("d"))];
    assert_eq!(left.grow(&[], &undeclared).err().unwrap().rule(), Rule::UndeclaredLevel);
    let other = Environment::new(Theory::default());
    assert_eq!(
        other.extend(&[left.layer()], &[], &[]).err().unwrap().rule(),
        Rule::ForeignDeclaration
    );
}

#[test]
fn the_universes_of_a_proof_may_not_constrain_its_statement() {
    let checker = Checker::new(Environment::new(Theory::default()));
    let [i, j, private] = [0, 1, 2].map(Level::variable);
    let run = |public: Vec<Constraint>| {
        let levels = LevelContext { variables: 2, constraints: public };
        let mut proof = Proof::from(Term::sort(Sort::at(i)));
        let constraints =
            vec![Constraint(i, Order::Less, private), Constraint(private, Order::AtMost, j)];
        proof.private_levels = LevelContext { variables: 1, constraints };
        checker
            .theorem(Statement { levels, ..Statement::new("t", Term::sort(Sort::at(j))) }, proof)
            .unwrap()
            .1
            .run()
    };
    assert_eq!(run(Vec::new()).unwrap_err().rule(), Rule::PrivateConstraint);
    run(vec![Constraint(i, Order::Less, j)]).unwrap();
}
