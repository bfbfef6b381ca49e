//! A long number that is typed with spaces in it.

use crate::lang::ascii_digit;
use crate::query::syntax::{LONG_NUMBER, Node};

/// The digits of a bare term that has no letters.
fn digits(node: &Node) -> Option<String> {
    let Node::Word(text) = node else { return None };
    let kept: String = text.chars().map(ascii_digit).filter(|c| !"+-.()".contains(*c)).collect();
    kept.bytes().all(|byte| byte.is_ascii_digit()).then_some(kept)
}

/// The terms of an AND, in which each run of numbers may also be one long number.
pub(super) fn with_long_numbers(terms: Vec<Node>) -> Vec<Node> {
    let runs = terms.chunk_by(|a, b| digits(a).is_some() && digits(b).is_some());
    let read = |run: &[Node]| {
        let number: String = run.iter().filter_map(digits).collect();
        match run.len() > 1 && LONG_NUMBER.contains(&number.len()) {
            true => vec![Node::Or(vec![Node::And(run.to_vec()), Node::Number(number)])],
            false => run.to_vec(),
        }
    };
    match terms.iter().filter_map(digits).nth(1) {
        Some(_) => runs.flat_map(read).collect(),
        None => terms,
    }
}
