//! Terms as they are written, once notation is expanded and before names are looked up.

use std::sync::Arc;

use plumbago_elaborator::Span;
use plumbago_elaborator::limits::with_stack;
use plumbago_kernel::Name;

/// A term, or the template of a notation. Cloning shares it.
#[derive(Clone)]
pub(crate) struct Ast(Arc<Node>);

struct Node {
    form: Form,
    span: Span,
    /// Of the term as a tree.
    size: u32,
    depth: u32,
}

/// A name, or what stands for one in a template.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Ident {
    /// `_` is the empty name.
    Plain(Name),
    /// `$x`, `${ident x}`: what a part of the pattern matched.
    Matched(Name),
    /// `${fresh x}`: a name that no text can have.
    Fresh(Name),
}

impl Ident {
    pub fn name(&self) -> &Name {
        let (Ident::Plain(name) | Ident::Matched(name) | Ident::Fresh(name)) = self;
        name
    }
}

#[derive(Clone)]
pub(crate) struct Binding {
    pub ident: Ident,
    pub ty: Option<Ast>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binder {
    Lambda,
    Product,
}

#[derive(Clone)]
pub(crate) enum SortName {
    Prop,
    Floating,
    Type(Name),
    CProp(Name),
}

#[derive(Clone)]
pub(crate) struct Branch {
    /// `None` is `_`.
    pub constructor: Option<Name>,
    pub variables: Vec<Binding>,
    pub body: Ast,
    pub span: Span,
}

#[derive(Clone)]
pub(crate) struct Case {
    pub scrutinee: Ast,
    pub inductive: Option<Name>,
    pub motive: Option<Ast>,
    pub branches: Vec<Branch>,
}

#[derive(Clone)]
pub(crate) enum Form {
    Name(Ident),
    Reference(Name),
    Number(Name),
    /// `'plus`, which interpretations give meanings to.
    Symbol(Name),
    Sort(SortName),
    Hole,
    Dots,
    /// `%`, in the pattern of a tactic.
    Here,
    /// The head is never an application.
    App(Ast, Vec<Ast>),
    Bind(Binder, Binding, Ast),
    Let(Binding, Ast, Ast),
    Cast(Ast, Ast),
    Match(Box<Case>),
    /// `fold left base rec accumulator step`, over the lists that `step` mentions.
    Fold {
        from_right: bool,
        base: Ast,
        accumulator: Name,
        step: Ast,
    },
    /// `default given otherwise`, by whether the optional parts that `given` mentions are there.
    Default(Ast, Ast),
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.depth > 64 {
            with_stack(|| self.form = Form::Hole);
        }
    }
}

impl Form {
    /// Calls `visit` on each direct subterm.
    pub fn each_part(&self, mut visit: impl FnMut(&Ast)) {
        match self {
            Form::App(head, arguments) => std::iter::once(head).chain(arguments).for_each(visit),
            Form::Bind(_, binding, body) => binding.ty.iter().chain([body]).for_each(visit),
            Form::Let(binding, value, body) => {
                binding.ty.iter().chain([value, body]).for_each(visit)
            }
            Form::Cast(a, b) | Form::Default(a, b) | Form::Fold { base: a, step: b, .. } => {
                [a, b].into_iter().for_each(visit)
            }
            Form::Match(case) => {
                std::iter::once(&case.scrutinee).chain(&case.motive).for_each(&mut visit);
                for Branch { variables, body, .. } in &case.branches {
                    variables
                        .iter()
                        .filter_map(|variable| variable.ty.as_ref())
                        .chain([body])
                        .for_each(&mut visit);
                }
            }
            _ => {}
        }
    }
}

impl Ast {
    pub fn new(form: Form, span: Span) -> Ast {
        let (mut size, mut depth) = (1u32, 0);
        form.each_part(|part| {
            (size, depth) = (size.saturating_add(part.0.size), depth.max(part.0.depth + 1))
        });
        Ast(Arc::new(Node { form, span, size, depth }))
    }

    pub fn apply(&self, arguments: Vec<Ast>, span: Span) -> Ast {
        match self.form() {
            _ if arguments.is_empty() => self.clone(),
            Form::App(head, first) => {
                Ast::new(Form::App(head.clone(), [first.clone(), arguments].concat()), span)
            }
            _ => Ast::new(Form::App(self.clone(), arguments), span),
        }
    }

    /// `self` under `bindings`, the outermost first.
    pub fn under(self, binder: Binder, bindings: &[Binding], span: Span) -> Ast {
        bindings
            .iter()
            .rfold(self, |body, binding| Ast::new(Form::Bind(binder, binding.clone(), body), span))
    }

    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// Its head and its arguments.
    pub fn spine(&self) -> (&Ast, &[Ast]) {
        if let Form::App(head, arguments) = self.form() { (head, arguments) } else { (self, &[]) }
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// Runs `work` on this term with enough stack for it.
    #[inline]
    pub fn descend<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.0.depth > 16 { with_stack(work) } else { work() }
    }
}
