//! Commands.

use plumbago_kernel::Recursion;

use super::{Parser, Wanted};
use crate::Diagnostic;
use crate::ast::{Ast, Binder, Form};
use crate::command::{
    Alias, Command, Contents, Definition, Family, Field, Function, LongCoercion, Named, Types,
};
use crate::lexer::{Class, Token};
use crate::notation::Level;

const FLAVOURS: [&str; 6] = ["definition", "theorem", "lemma", "fact", "corollary", "example"];

fn begins_command(token: &Token) -> bool {
    const OTHERS: [&str; 21] = [
        "include",
        "include'",
        "axiom",
        "let",
        "rec",
        "corec",
        "inductive",
        "coinductive",
        "record",
        "qed",
        "defined",
        "universe",
        "coercion",
        "unification",
        "notation",
        "interpretation",
        "alias",
        "inverter",
        "discriminator",
        "implied",
        "tactic",
    ];
    token.class == Class::Word && FLAVOURS.iter().chain(&OTHERS).any(|word| token.is(word))
}

/// The first token from `at` on that seems to begin a command, for going on after an error.
pub(crate) fn next_command(text: &str, tokens: &[Token], at: usize) -> usize {
    let begins = |at: &usize| {
        let (before, token, next) = (&tokens[*at - 1], &tokens[*at], &tokens[*at + 1]);
        let apart =
            before.is(".") || text[before.end as usize..token.start as usize].contains('\n');
        begins_command(token)
            && (token.is("qed") || apart)
            && (!token.is("let") || next.is("rec") || next.is("corec"))
    };
    (at.max(1)..tokens.len() - 1).find(begins).unwrap_or(tokens.len() - 1)
}

impl Parser<'_> {
    /// A command, or a step if a proof is open.
    pub fn command(&mut self, proving: bool) -> Option<Command> {
        if !begins_command(self.peek()) || proving && self.token(self.at + 1).is(":") {
            return if proving {
                self.step().map(Command::Step)
            } else {
                self.miss(Wanted::Kind("a command"))
            };
        }
        self.eat("implied");
        let word = self.take(Class::Word, "a command")?.name;
        let command = match word.as_str() {
            "include" | "include'" => {
                let alias = self.eat("alias");
                Command::Include(self.take(Class::Text, "a path, in quotes")?, alias)
            }
            "qed" | "defined" => Command::Qed(!self.eat("-")),
            "axiom" => Command::Define(self.definition("axiom")?),
            "let" => {
                let inductive = !self.accept("corec") && self.expect("rec").map(|()| true)?;
                Command::Define(self.recursive("definition", inductive)?)
            }
            "rec" | "corec" => {
                let keyword = FLAVOURS.into_iter().find(|flavour| self.accept(flavour))?;
                Command::Define(self.recursive(keyword, word.as_str() == "rec")?)
            }
            "inductive" => {
                Command::Inductive(self.types(Recursion::Inductive, Self::constructors)?)
            }
            "coinductive" => {
                Command::Inductive(self.types(Recursion::Coinductive, Self::constructors)?)
            }
            "record" => Command::Inductive(self.types(Recursion::Inductive, Self::fields)?),
            "universe" => {
                self.eat("cyclic");
                let lower = self.expect("constraint").and_then(|()| self.named_universe())?;
                Command::Universes([lower, self.expect("<").and_then(|()| self.named_universe())?])
            }
            "coercion" => {
                let (name, composites) = (self.declared()?, !self.eat("nocomposites"));
                Command::Coercion { name, composites, long: self.after(":", Self::long_coercion)? }
            }
            "unification" => Command::Hint(
                self.expect("hint").and_then(|()| self.number())?,
                self.required(Level::ATOM)?,
            ),
            "notation" => Command::Notation(self.notation()?),
            "interpretation" => self.interpretation()?,
            "alias" => Command::Alias(self.alias()?),
            "inverter" => {
                let name = self.declared()?;
                let inductive = self.expect("for").and_then(|()| self.required(Level::ATOM))?;
                Command::Inverter {
                    name,
                    inductive,
                    selection: self.term_at(Level::ATOM),
                    sort: self.after(":", Self::term)?,
                }
            }
            "discriminator" => Command::Discriminator(self.required(Level::ATOM)?),
            "tactic" => Command::Tactics(self.separated("and", Self::hitac_definition)?),
            word => match FLAVOURS.into_iter().find(|flavour| *flavour == word) {
                Some(keyword) => Command::Define(self.definition(keyword)?),
                None => {
                    self.at -= 1;
                    return self.miss(Wanted::Kind("a declaration"));
                }
            },
        };
        self.expect(".").map(|()| command)
    }

    fn declared(&mut self) -> Option<Named> {
        let named = self.name()?;
        self.declaring.get_or_insert(named.name.clone());
        Some(named)
    }

    fn named_universe(&mut self) -> Option<Named> {
        let first = self.at;
        self.expect("Type")?;
        let name = self.universe()?;
        Some(Named { name, span: self.since(first) })
    }

    /// `(x : A) … : T`, as a product.
    fn signature(&mut self) -> Option<Ast> {
        let (first, parameters) = (self.at, self.parameters()?);
        self.expect(":")?;
        Some(self.term()?.under(Binder::Product, &parameters, self.since(first)))
    }

    fn definition(&mut self, keyword: &'static str) -> Option<Definition> {
        let indexed = !(keyword == "axiom" && self.eat("-")) && keyword != "example";
        let (name, first) = (self.declared()?, self.at);
        let (ty, body) = if keyword == "axiom" {
            (self.signature()?, None)
        } else {
            let (parameters, ty) = (self.loose_parameters()?, self.after(":", Self::term)?);
            let ty = ty.map(|ty| ty.under(Binder::Product, &parameters, self.since(first)));
            let body = self
                .after("≝", Self::term)?
                .map(|body| body.under(Binder::Lambda, &parameters, self.since(first)));
            (ty.or_else(|| body.as_ref().map(|_| Ast::new(Form::Hole, name.span)))?, body)
        };
        Some(Definition {
            keyword,
            recursive: false,
            indexed,
            functions: vec![Function { name, ty, body, decreasing: None }],
        })
    }

    fn recursive(&mut self, keyword: &'static str, inductive: bool) -> Option<Definition> {
        let functions = self.separated("and", |parser| parser.function(inductive))?;
        Some(Definition { keyword, recursive: true, indexed: keyword != "example", functions })
    }

    fn function(&mut self, inductive: bool) -> Option<Function> {
        let (name, first, parameters) = (self.declared()?, self.at, self.loose_parameters()?);
        let decreasing = match if inductive { self.after("on", Self::name)? } else { None } {
            None if inductive && parameters.is_empty() => {
                return self.miss(Wanted::Kind("a parameter"));
            }
            None => inductive.then_some(0),
            Some(on) => Some(
                parameters
                    .iter()
                    .position(|parameter| *parameter.ident.name() == on.name)
                    .or_else(|| {
                        self.refuse(
                            Diagnostic::new(
                                "name.unknown",
                                format!("`{}` has no parameter `{}`", name.name, on.name),
                            )
                            .at(on.span),
                        )
                    })?,
            ),
        };
        let hole = || Ast::new(Form::Hole, name.span);
        let ty = self.after(":", Self::term)?.unwrap_or_else(hole).under(
            Binder::Product,
            &parameters,
            self.since(first),
        );
        let body = self.after("≝", Self::term)?.unwrap_or_else(hole).under(
            Binder::Lambda,
            &parameters,
            self.since(first),
        );
        Some(Function { name, ty, body: Some(body), decreasing })
    }

    fn types(
        &mut self,
        recursion: Recursion,
        contents: fn(&mut Self) -> Option<Contents>,
    ) -> Option<Types> {
        let (mut name, parameters, mut families) =
            (self.declared()?, self.parameters()?, Vec::new());
        loop {
            let arity = self.expect(":").and_then(|()| self.term())?;
            let contents = self.expect("≝").and_then(|()| contents(self))?;
            let more = matches!(contents, Contents::Constructors(_)) && self.eat("with");
            families.push(Family { name, arity, contents });
            if !more {
                return Some(Types { recursion, parameters, families });
            }
            name = self.name()?;
        }
    }

    fn constructors(&mut self) -> Option<Contents> {
        self.eat("|");
        let constructor = |parser: &mut Self| Some((parser.name()?, parser.signature()?));
        Some(Contents::Constructors(if self.at_name() {
            self.separated("|", constructor)?
        } else {
            Vec::new()
        }))
    }

    fn fields(&mut self) -> Option<Contents> {
        let mut fields = Vec::new();
        self.expect("{")?;
        while !self.accept("}") {
            let (name, first, parameters) = (self.name()?, self.at, self.parameters()?);
            self.expect(":")?;
            let counted = self.peek().class == Class::Number && self.token(self.at + 1).is(">");
            let arity = if counted { self.number()? } else { 0 };
            let coercion = self.eat(">").then_some(arity);
            fields.push(Field {
                name,
                ty: self.term()?.under(Binder::Product, &parameters, self.since(first)),
                coercion,
            });
            if !self.accept(";") {
                self.expect("}")?;
                break;
            }
        }
        Some(Contents::Fields(fields))
    }

    fn long_coercion(&mut self) -> Option<Box<LongCoercion>> {
        let ty = self.term()?;
        let function = self.expect("≝").and_then(|()| self.term())?;
        let argument = self.expect("on").and_then(|()| self.name())?;
        let source = self.expect(":").and_then(|()| self.term())?;
        let target = self.expect("to").and_then(|()| self.term())?;
        Some(Box::new(LongCoercion { ty, function, argument, source, target }))
    }

    fn interpretation(&mut self) -> Option<Command> {
        let description = self.take(Class::Text, "a description, in quotes")?.name;
        let (symbol, mut parameters) =
            (self.take(Class::Quoted, "a symbol, such as 'plus")?.name, Vec::new());
        while !self.accept("=") {
            while self.eat("η") {
                self.expect(".")?;
            }
            parameters.push(self.name()?.name);
        }
        Some(Command::Interpretation {
            description,
            symbol,
            parameters,
            body: self.term_at(Level::APPLICATION)?,
        })
    }

    fn alias(&mut self) -> Option<Alias> {
        let kind = ["id", "symbol", "num"].into_iter().find(|kind| self.accept(kind))?;
        let subject =
            if kind == "num" { None } else { Some(self.take(Class::Text, "a name, in quotes")?) };
        if self.eat("(") {
            self.expect("instance")
                .and_then(|()| self.number::<u32>())
                .and_then(|_| self.expect(")"))?;
        }
        let meaning =
            self.expect("=").and_then(|()| self.take(Class::Text, "a meaning, in quotes"))?;
        Some(match subject {
            None => Alias::Number,
            Some(name) if kind == "id" => Alias::Name(name, meaning),
            Some(symbol) => Alias::Symbol(symbol, meaning.name),
        })
    }
}
