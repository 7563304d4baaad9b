//! The typing of `match`.

use crate::machine::heap::{Cell, Cells};
use crate::machine::session::Session;
use crate::machine::telescope::Clauses;
use crate::{Match, Result, Rule};

/// Whether `case` has the parameters, branches and binders that its type calls for.
fn is_well_shaped(case: &Match) -> bool {
    let (block, family) = (&case.inductive.block, case.inductive.family());
    let fields = family.constructors.clone().map(|number| block.constructor(number).fields.len());
    case.parameters.len() == block.0.arity
        && case.motive.names.len() == family.indices.len() + 1
        && case.branches.iter().map(|branch| branch.names.len()).eq(fields)
        && family.projections.is_empty()
}

impl<'a> Session<'a> {
    // t : I params us        ys : indices, x : I params ys ⊢ P : s        I eliminates into s
    // for each constructor C : ∀ params xs, I params vs        xs ⊢ b : P[vs, C params xs]
    // ───────────────────────────────────────────────────────────────────────────────────────
    //       match t as x in I params ys return P with C xs => b | … end  :  P[us, t]
    pub(super) fn infer_match(&mut self, scrutinee: Cell, clauses: Cell) -> Result<Cell> {
        let (_, case, env) = self.clauses_of(clauses).ok_or(Rule::MatchShape)?;
        if !is_well_shaped(case) {
            return Err(Rule::MatchShape.because(format!("it is for {}", case.inductive.name())));
        }
        let clauses = self.clauses(case, env);
        let at_parameters = self.family_at(&clauses, &[]);
        self.infer(at_parameters)?;
        let indices = self.check_scrutinee(&clauses, scrutinee, at_parameters)?;

        let motive = self.generic_motive(&clauses);
        let sort = self.sort_of(motive)?;
        if !self.may_eliminate(&case.inductive, clauses.instance, &sort) {
            let cells =
                [("type", at_parameters), ("motive", motive), ("its sort", self.sort(sort))];
            return Err(self.refuse(Rule::Elimination, &cells));
        }
        for rank in clauses.ranks() {
            let fields = self.open_fields(&clauses, rank);
            let indices = clauses.constructor(rank).indices.iter();
            let indices: Cells = indices.map(|index| self.share(index, fields.env)).collect();
            let head = self.constructor(clauses.block(), clauses.number(rank), clauses.instance);
            let arguments: Cells =
                clauses.parameters.iter().chain(&fields.arguments).copied().collect();
            let constructed = self.apply(head, &arguments);
            let expected = self.motive_at(&clauses, &indices, constructed);
            let env = self.heap.bind_all(env, &fields.entries);
            let branch = self.share(&case.branches[rank].body, env);
            self.check(branch, expected, Rule::Branch)?;
        }
        Ok(self.motive_at(&clauses, &indices, scrutinee))
    }

    /// Checks that `scrutinee` is of the type `family` at some indices, and gives these.
    fn check_scrutinee(
        &mut self,
        clauses: &Clauses<'a>,
        scrutinee: Cell,
        family: Cell,
    ) -> Result<Cells> {
        let ty = self.infer(scrutinee)?;
        let reduced = self.whnf(ty)?;
        if let Some((block, number, _, arguments)) = self.as_inductive(reduced)
            && (block, number) == (clauses.block(), clauses.case.inductive.number)
        {
            let indices: Cells = arguments.into_iter().skip(block.0.arity).collect();
            let expected = self.family_at(clauses, &indices);
            return self
                .check_inferred(scrutinee, reduced, expected, Rule::Scrutinee)
                .map(|()| indices);
        }
        Err(self.refuse(
            Rule::Scrutinee,
            &[("term", scrutinee), ("its type", ty), ("expected", family)],
        ))
    }
}
