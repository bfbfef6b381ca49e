//! Whether the letters that someone typed leave their case open.

use regex_syntax::ast::{self, Ast, ClassSetItem, Visitor};

/// Whether the patterns spell out any character, and no capital letter. In a regular expression the
/// capitals of `\W` or `\p{Lu}` do not count.
pub(super) fn has_no_capitals(patterns: &[String], is_regex: bool) -> bool {
    let mut typed = TypedLetters::default();
    for pattern in patterns {
        if !is_regex {
            pattern.chars().for_each(|c| typed.note(c));
        } else if let Ok(tree) = ast::parse::Parser::new().parse(pattern) {
            let Ok(()) = ast::visit(&tree, &mut typed);
        }
    }
    typed.any && !typed.any_capital
}

#[derive(Default)]
struct TypedLetters {
    any: bool,
    any_capital: bool,
}

impl TypedLetters {
    fn note(&mut self, c: char) {
        self.any = true;
        self.any_capital |= c.is_uppercase();
    }
}

impl Visitor for &mut TypedLetters {
    type Output = ();
    type Err = std::convert::Infallible;

    fn finish(self) -> Result<(), Self::Err> {
        Ok(())
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), Self::Err> {
        if let Ast::Literal(literal) = node {
            self.note(literal.c);
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Self::Err> {
        match item {
            ClassSetItem::Literal(literal) => self.note(literal.c),
            ClassSetItem::Range(range) => {
                self.note(range.start.c);
                self.note(range.end.c);
            }
            _ => {}
        }
        Ok(())
    }
}
