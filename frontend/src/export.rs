//! Declarations as JSON, with terms as S-expressions. `docs/cli.md` has the format.

use std::fmt::Write;

use plumbago_elaborator::limits::with_stack;
use plumbago_elaborator::terms::{instantiate, recursion, relocate};
use plumbago_elaborator::{Context, Family, children};
use plumbago_kernel::{Constant, Index, Inductive, Kind, Name, Position, Sort, Term};
use serde_json::{Map, Value, json};

use crate::declaration::{Form, Role};
use crate::{Declaration, Diagnostic, Scope, Verdict, names};

/// The longest term that is written, in bytes. Nothing is shared in the text.
const LONGEST: usize = 256 << 20;

struct Writer<'w> {
    scope: &'w Scope,
    out: String,
}

impl Writer<'_> {
    fn global(&mut self, tag: &str, owner: Option<&Name>, full: &Name) {
        let (module, name) = names::split(full);
        let _ = write!(
            self.out,
            "({tag} {module} {}{name})",
            owner.map(|owner| format!("{} ", names::short(owner))).unwrap_or_default()
        );
    }

    fn list(&mut self, opening: &str, parts: impl IntoIterator<Item = (Context, Term)>) {
        self.out += opening;
        for (context, part) in parts {
            self.out.push(' ');
            with_stack(|| self.term(&context, &part));
        }
        self.out.push(')');
    }

    fn sort(&mut self, sort: &Sort) {
        let mut signature = self.scope.signature.clone();
        let rounded = signature.round_up(sort, None).unwrap_or(sort.clone());
        let named = signature
            .universes()
            .iter()
            .find(|(_, level)| rounded.parts().eq([(*level, 0)]))
            .map(|(name, _)| name.as_str());
        let _ = match sort {
            Sort::Prop => write!(self.out, "Prop"),
            Sort::CProp(_) => write!(self.out, "(CProp {})", named.unwrap_or("_")),
            _ => write!(self.out, "(Type {})", named.unwrap_or("_")),
        };
    }

    fn term(&mut self, context: &Context, term: &Term) {
        match term.kind() {
            _ if self.out.len() > LONGEST => {}
            Kind::Free(Position(at)) => _ = write!(self.out, "(Rel {})", context.len() - at),
            Kind::Var(Index(index)) => _ = write!(self.out, "(Rel {})", index + 1),
            Kind::Sort(sort) => self.sort(sort),
            Kind::Constant(constant, _) => self.global("Const", None, constant.name()),
            Kind::Inductive(inductive, _) => self.global("Ind", None, inductive.name()),
            Kind::Constructor(constructor, _) => {
                self.global("Ctor", Some(constructor.inductive().name()), constructor.name())
            }
            Kind::Fix(fix) => self.global("Const", None, &fix.functions[fix.selected].name),
            Kind::Cast(inner, ..) => self.term(context, inner),
            Kind::Product(..) => self.list("(Pi", children(context, term)),
            Kind::Lambda(..) => self.list("(Lam", children(context, term)),
            Kind::Let(..) => self.list("(Let", children(context, term)),
            Kind::Match(case) => {
                let family = Family::matched_by(case);
                let branches = family
                    .constructors()
                    .filter_map(|constructor| family.branch(context, case, &constructor));
                let parts =
                    [case.inductive.term(), family.motive(context, case), case.scrutinee.clone()]
                        .into_iter()
                        .chain(branches);
                self.list("(Match", parts.map(|part| (context.clone(), part)).collect::<Vec<_>>());
            }
            _ => self.list("(App", children(context, term)),
        }
    }
}

impl Scope {
    fn written(&self, term: &Term) -> Result<Value, Diagnostic> {
        let mut writer = Writer { scope: self, out: String::new() };
        writer.term(&Context::default(), term);
        let long = || {
            Diagnostic::new(
                "limit.export",
                format!("a term takes more than {} MiB to write", LONGEST >> 20),
            )
        };
        if writer.out.len() > LONGEST { Err(long()) } else { Ok(writer.out.into()) }
    }

    fn export_constant(
        &self,
        constant: &Constant,
        form: &Form,
        object: &mut Map<String, Value>,
    ) -> Result<&'static str, Diagnostic> {
        let term = constant.term();
        let function = match recursion(&term) {
            Some(fix) if !form.block.is_empty() => Some(&fix.functions[fix.selected]),
            _ => None,
        };
        let kind = match (function.map(|function| function.decreasing), form.keyword, form.role) {
            (Some(Some(_)), ..) => "fix",
            (Some(None), ..) => "cofix",
            (_, "axiom", _) => "axiom",
            (_, "definition", _) | (.., Some(Role::Coercion)) => "definition",
            _ => "theorem",
        };
        object.insert("type".into(), self.written(constant.ty())?);
        let block: Vec<Term> = form.block.iter().map(Constant::term).collect();
        let body = function
            .map(|function| instantiate(&function.body, &block))
            .or(constant.definition().cloned());
        if let Some(body) = body
            && kind != "theorem"
        {
            object.insert("body".into(), self.written(&body)?);
        }
        object.extend(
            (form.role.is_none() && kind != "axiom")
                .then(|| ("keyword".into(), form.keyword.into())),
        );
        object.extend(
            matches!(kind, "definition" | "fix")
                .then(|| ("height".into(), constant.height().into())),
        );
        object.extend(
            function
                .and_then(|function| function.decreasing)
                .map(|at| ("rec_arg".into(), at.into())),
        );
        object.extend((block.len() > 1).then(|| {
            ("mutual".into(), form.block.iter().map(|member| names::short(member.name())).collect())
        }));
        Ok(kind)
    }

    fn export_inductive(
        &self,
        inductive: &Inductive,
        form: &Form,
        object: &mut Map<String, Value>,
    ) -> Result<&'static str, Diagnostic> {
        let members: Vec<Inductive> =
            (0..).map_while(|rank| inductive.block().inductive(rank)).collect();
        let types: Vec<Term> = members.iter().map(Inductive::term).collect();
        let (arity, written) = form.written.clone().unwrap_or((inductive.ty().clone(), Vec::new()));
        object.insert("type".into(), self.written(&arity)?);
        object.insert("params".into(), inductive.block().parameters().len().into());
        let constructors = (0..).map_while(|rank| inductive.constructor(rank)).zip(written);
        let constructor = |(built, ty): (plumbago_kernel::Constructor, Term)| {
            Ok(
                json!({ "name": names::short(built.name()), "type": self.written(&relocate(&ty, 0, &types))? }),
            )
        };
        object.insert(
            "constructors".into(),
            constructors.map(constructor).collect::<Result<_, Diagnostic>>()?,
        );
        let field = |(name, coercion): &(Name, bool)| json!({ "name": name.as_str(), "coercion": coercion });
        object.extend(
            form.fields
                .as_ref()
                .map(|fields| ("fields".into(), fields.iter().map(field).collect())),
        );
        object.extend((members.len() > 1).then(|| {
            ("mutual".into(), members.iter().map(|member| names::short(member.name())).collect())
        }));
        Ok(form.keyword)
    }

    /// A declaration of this scope as a JSON object; nothing if it was refused.
    ///
    /// # Errors
    /// If a term is too long to write.
    pub fn export(
        &self,
        Declaration { name, verdict, term, form, .. }: &Declaration,
    ) -> Result<Option<Value>, Diagnostic> {
        let mut object = Map::from_iter([
            ("name".into(), names::short(name).into()),
            ("kind".into(), Value::Null),
        ]);
        object.insert("generated".into(), form.role.is_some().into());
        object["kind"] = match (verdict, term.as_ref().map(Term::kind)) {
            (Verdict::Refused(_), _) => return Ok(None),
            (_, Some(Kind::Constant(constant, _))) => {
                self.export_constant(constant, form, &mut object)?
            }
            (_, Some(Kind::Inductive(inductive, _))) => {
                self.export_inductive(inductive, form, &mut object)?
            }
            _ => return Ok(None),
        }
        .into();
        match form.role {
            Some(role) => object.insert("role".into(), format!("{role:?}").to_lowercase().into()),
            None => object.insert("interactive".into(), form.interactive.into()),
        };
        object.extend(matches!(verdict, Verdict::Trusted).then(|| ("trusted".into(), true.into())));
        Ok(Some(object.into()))
    }
}
